using CSparse.Storage;
using RationalPure.Core;

namespace RationalPure.Cholesky;

/// <summary>Finds the size of a Cholesky factor before any memory is spent on it.</summary>
internal static class FactorSize
{
    private const int BytesPerEntry = sizeof(double) + sizeof(int);

    // Counting every row takes as long as the factor has entries. This many give its size to a few percent.
    private const int SampledRows = 20_000;

    /// <exception cref="ArgumentException">That many factors would not fit in an array, or in memory.</exception>
    public static void RequireRoom(
        CompressedColumnStorage<double> pattern,
        int[] ordering,
        int factors,
        CancellationToken cancellation
    )
    {
        double entries = Estimate(pattern, ordering, cancellation),
            bytes = factors * entries * BytesPerEntry;
        if (entries > 0.9 * Array.MaxLength || bytes > GC.GetGCMemoryInfo().TotalAvailableMemoryBytes)
        {
            throw new Refusal(
                RefusalCause.FactorTooLarge,
                FormattableString.Invariant(
                    $"A Cholesky factor would have about {entries:0.0e0} entries, and {Format.Count(factors, "factor")} would take {bytes / 1e9:F0} GB, which is too large"
                ),
                "use the default solver or a MultigridSolver"
            ).ToException();
        }
    }

    /// <summary>A row of the factor is the union of paths up the elimination tree from the matrix's entries in that row.</summary>
    private static double Estimate(
        CompressedColumnStorage<double> pattern,
        int[] ordering,
        CancellationToken cancellation
    )
    {
        int size = pattern.ColumnCount,
            stride = (size / SampledRows) | 1;
        int[] places = new int[size],
            parents = new int[size],
            ancestors = new int[size],
            visitors = new int[size];
        for (int row = 0; row < size; row++)
        {
            (places[ordering[row]], parents[row], ancestors[row]) = (row, size, size);
        }

        double entries = size;
        for (int row = 0; row < size; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            var columns = pattern.RowIndices.AsSpan(
                pattern.ColumnPointers[ordering[row]]..pattern.ColumnPointers[ordering[row] + 1]
            );
            foreach (int column in columns)
            {
                for (int node = places[column], next; node < row; node = next)
                {
                    (next, ancestors[node]) = (ancestors[node], row);
                    parents[node] = next == size ? row : parents[node];
                }

                for (
                    int node = places[column];
                    row % stride == 0 && node < row && visitors[node] != row;
                    node = parents[node]
                )
                {
                    (visitors[node], entries) = (row, entries + stride);
                }
            }
        }

        return entries;
    }
}
