using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RationalPure.Operators;

/// <summary>Gustavson's sparse accumulator: adds entries into one row after another, in any order of columns.</summary>
internal sealed class SparseSum(int width)
{
    // Where each column was last put. A stale place is told by its position, or by the column that it now holds.
    private readonly int[] places = LongArray.Zeroed<int>(width);
    private int[] columns = new int[64];
    private double[] values = new double[64];
    private int start;
    private int end;

    public int Entries => end;

    /// <summary>The columns of the row in hand.</summary>
    public Span<int> Columns => columns.AsSpan(start..end);

    public Span<double> Values => values.AsSpan(start..end);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int column, double value)
    {
        int place = places[column];
        if ((uint)(place - start) < (uint)(end - start) && columns[place] == column)
        {
            values[place] += value;
            return;
        }

        if (end == columns.Length)
        {
            Grow();
        }

        (places[column], columns[end], values[end]) = (end, column, value);
        end++;
    }

    /// <summary>Adds a combination of a matrix's rows. Its state stays in registers, which makes it twice as fast as <see cref="Add"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddRows(SparseRows matrix, ReadOnlySpan<int> rows, ReadOnlySpan<double> weights)
    {
        int[] starts = matrix.Starts;
        ref int where = ref MemoryMarshal.GetArrayDataReference(places),
            from = ref MemoryMarshal.GetArrayDataReference(matrix.Columns);
        ref double entries = ref MemoryMarshal.GetArrayDataReference(matrix.Values);
        for (int i = 0; i < rows.Length; i++)
        {
            nint k = starts[rows[i]],
                stop = starts[rows[i] + 1];
            while (end + stop - k > columns.Length)
            {
                Grow();
            }

            ref int held = ref MemoryMarshal.GetArrayDataReference(columns);
            ref double sums = ref MemoryMarshal.GetArrayDataReference(values);
            var (weight, first, last) = (weights[i], start, end);
            for (; k < stop; k++)
            {
                int column = Unsafe.Add(ref from, k),
                    place = Unsafe.Add(ref where, column);
                double term = weight * Unsafe.Add(ref entries, k);
                if ((uint)(place - first) < (uint)(last - first) && Unsafe.Add(ref held, place) == column)
                {
                    Unsafe.Add(ref sums, place) += term;
                    continue;
                }

                (Unsafe.Add(ref where, column), Unsafe.Add(ref held, last), Unsafe.Add(ref sums, last)) = (
                    last,
                    column,
                    term
                );
                last++;
            }

            end = last;
        }
    }

    /// <summary>Drops all but the first entries of the row in hand.</summary>
    public void Keep(int count) => end = start + count;

    /// <summary>Sorts the row in hand by column. No entry may be added to it afterwards.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SortRow()
    {
        // The library's sort runs unoptimised for its first seconds, and on a short row does no better than insertion.
        const int ShortRow = 64;
        if (end - start > ShortRow)
        {
            Columns.Sort(Values);
            return;
        }

        for (int next = start + 1; next < end; next++)
        {
            var entry = (Column: columns[next], Value: values[next]);
            int place = next;
            for (; place > start && columns[place - 1] > entry.Column; place--)
            {
                columns[place] = columns[place - 1];
                values[place] = values[place - 1];
            }

            (columns[place], values[place]) = entry;
        }
    }

    public void NextRow() => start = end;

    /// <summary>Moves the entries of all finished rows out, and returns their number.</summary>
    public int MoveTo(Span<int> allColumns, Span<double> allValues)
    {
        int count = end;
        columns.AsSpan(0, count).CopyTo(allColumns);
        values.AsSpan(0, count).CopyTo(allValues);
        start = end = 0;
        return count;
    }

    private void Grow()
    {
        Array.Resize(ref columns, 2 * columns.Length);
        Array.Resize(ref values, columns.Length);
    }
}
