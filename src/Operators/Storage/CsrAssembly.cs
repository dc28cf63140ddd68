using RationalPure.Core;

namespace RationalPure.Operators;

/// <summary>Sorts, sums and checks the entries of a <see cref="CsrMatrix"/>.</summary>
internal static class CsrAssembly
{
    /// <summary>
    /// Indices count from 0; messages count from <paramref name="firstIndex"/>, as the entries' source does.
    /// </summary>
    public static CsrMatrix Build(
        int size,
        ReadOnlySpan<int> rows,
        ReadOnlySpan<int> columns,
        ReadOnlySpan<double> values,
        int firstIndex
    )
    {
        if (rows.Length != columns.Length || rows.Length != values.Length)
        {
            throw new ArgumentException(
                $"There are {rows.Length} rows, {columns.Length} columns and {values.Length} values: each entry needs all three.",
                nameof(values)
            );
        }

        var starts = new int[size + 1];
        for (int k = 0; k < rows.Length; k++)
        {
            if ((uint)rows[k] >= size || (uint)columns[k] >= size)
            {
                throw new ArgumentException(
                    $"Entry {k} is at ({rows[k]}, {columns[k]}), outside a matrix of size {size}.",
                    nameof(rows)
                );
            }

            starts[rows[k] + 1]++;
        }

        for (int row = 0; row < size; row++)
        {
            starts[row + 1] += starts[row];
        }

        int[] next = [.. starts],
            sortedColumns = new int[rows.Length];
        var sortedValues = new double[rows.Length];
        for (int k = 0; k < rows.Length; k++)
        {
            int place = next[rows[k]]++;
            (sortedColumns[place], sortedValues[place]) = (columns[k], values[k]);
        }

        int count = SumRepeats(starts, sortedColumns, sortedValues);
        Array.Resize(ref sortedColumns, count);
        Array.Resize(ref sortedValues, count);
        var matrix = new CsrMatrix(starts, sortedColumns, sortedValues);
        RequireFinite(matrix, firstIndex);
        return Symmetry.Require(matrix, firstIndex);
    }

    private static int SumRepeats(int[] starts, int[] columns, double[] values)
    {
        int count = 0;
        for (int row = 0, start = 0; row < starts.Length - 1; row++)
        {
            int end = starts[row + 1];
            columns.AsSpan(start..end).Sort(values.AsSpan(start..end));
            for (int k = start; k < end; k++)
            {
                if (count > starts[row] && columns[count - 1] == columns[k])
                {
                    values[count - 1] += values[k];
                }
                else
                {
                    (columns[count], values[count]) = (columns[k], values[k]);
                    count++;
                }
            }

            (start, starts[row + 1]) = (end, count);
        }

        return count;
    }

    private static void RequireFinite(CsrMatrix matrix, int firstIndex)
    {
        for (int row = 0; row < matrix.Size; row++)
        {
            for (int k = matrix.RowStarts[row]; k < matrix.RowStarts[row + 1]; k++)
            {
                if (!double.IsFinite(matrix.Values[k]))
                {
                    throw new ArgumentException(
                        $"The matrix has {Format.Of(matrix.Values[k])} at ({row + firstIndex}, {matrix.Columns[k] + firstIndex})."
                    );
                }
            }
        }
    }
}
