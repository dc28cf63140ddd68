using System.Runtime.CompilerServices;
using RationalPure.Core.Numerics;

namespace RationalPure.Operators.Direct;

/// <summary>
/// A + shift·M = L·D·Lᵀ, with L stored from each row's first entry to its diagonal. That is all it takes for small
/// matrices and for narrow bands.
/// </summary>
internal sealed class EnvelopeCholesky
{
    private readonly int[] starts;
    private readonly double[] lower;
    private readonly double[] inversePivots;

    /// <summary>A pivot below <paramref name="leastPivot"/> times its diagonal entry is replaced by that entry.</summary>
    public EnvelopeCholesky(
        StoredPencil pencil,
        double shift,
        double leastPivot,
        CancellationToken cancellation = default
    )
    {
        var (rowStarts, columns, values, size) = pencil.Matrix;
        (starts, inversePivots) = (LongArray.Zeroed<int>(size + 1), LongArray.Zeroed<double>(size));
        for (int row = 0; row < size; row++)
        {
            starts[row + 1] = starts[row] + Width(pencil.Matrix, row);
        }

        lower = LongArray.Zeroed<double>(starts[size]);
        for (int row = 0; row < size; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            var entries = Row(row);
            for (int k = rowStarts[row]; k < rowStarts[row + 1]; k++)
            {
                if (columns[k] < row)
                {
                    entries[^(row - columns[k])] = values[k] + shift * (pencil.Masses?[k] ?? 0);
                }
            }

            double diagonal = pencil.Sums.Diagonal[row] + shift * pencil.MassDiagonal[row],
                pivot = diagonal - Eliminate(row, entries);
            bool isSound = pivot > leastPivot * diagonal;
            IsDefinite &= isSound;
            inversePivots[row] =
                isSound ? 1 / pivot
                : diagonal > 0 ? 1 / diagonal
                : 0;
        }
    }

    /// <summary>Whether no pivot was replaced.</summary>
    public bool IsDefinite { get; } = true;

    /// <summary>The entries of one factor, and the multiplications that make it.</summary>
    public static (double Entries, double Work) Cost(StoredPencil pencil)
    {
        double entries = 0,
            work = 0;
        for (int row = 0; row < pencil.Size; row++)
        {
            double width = Width(pencil.Matrix, row);
            (entries, work) = (entries + width + 1, work + width * width / 2);
        }

        return (entries, work);
    }

    /// <summary>Replaces b by the solution. Safe from several threads.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(Span<double> x)
    {
        for (int row = 0; row < x.Length; row++)
        {
            var entries = Row(row);
            x[row] -= Simd.Dot(entries, x[(row - entries.Length)..]);
        }

        Simd.Multiply(x, inversePivots, x);
        for (int row = x.Length - 1; row > 0; row--)
        {
            var entries = Row(row);
            Simd.AddScaled(-x[row], entries, x[(row - entries.Length)..]);
        }
    }

    private static int Width(SparseRows matrix, int row)
    {
        int first = row;
        for (int k = matrix.Starts[row]; k < matrix.Starts[row + 1]; k++)
        {
            first = Math.Min(first, matrix.Columns[k]);
        }

        return row - first;
    }

    private Span<double> Row(int row) => lower.AsSpan(starts[row]..starts[row + 1]);

    /// <summary>Turns a row of the matrix into that of L, and returns what it takes from the pivot.</summary>
    private double Eliminate(int row, Span<double> entries)
    {
        int first = row - entries.Length;
        for (int j = 1; j < entries.Length; j++)
        {
            var earlier = Row(first + j);
            int shared = Math.Min(j, earlier.Length);
            entries[j] -= Simd.Dot(earlier[^shared..], entries[(j - shared)..]);
        }

        double taken = 0;
        for (int j = 0; j < entries.Length; j++)
        {
            double multiplier = entries[j] * inversePivots[first + j];
            (taken, entries[j]) = (taken + multiplier * entries[j], multiplier);
        }

        return taken;
    }
}
