using System.Runtime.CompilerServices;

namespace RationalPure.Operators.Multigrid;

/// <summary>Makes the next coarser pencil, and the prolongation P from it.</summary>
internal static class SmoothedAggregation
{
    // Coarse matrices have more and smaller links, so the share that makes one strong halves at each level.
    private const double FirstShare = 0.25;

    // Between the best weight for differences, 2/3, and that for elements, about 0.85.
    private const double JacobiWeight = 0.75;

    // More entries in a row of P fill the coarse matrix, and hardly speed convergence.
    private const int MostEntries = 4;

    /// <summary>Null if no rows are linked strongly enough to share an aggregate.</summary>
    public static (SparseRows Prolongation, StoredPencil Coarse)? Coarsen(
        StoredPencil fine,
        int level,
        CancellationToken cancellation
    )
    {
        var strength = new Strength(fine.Matrix, Math.ScaleB(FirstShare, -level));
        var aggregates = Aggregates.Of(fine.Matrix, strength);
        if (aggregates.Count == 0)
        {
            return null;
        }

        // On a graph without locality, smoothing would link every aggregate to every other.
        return With(JacobiWeight) ?? With(0);

        (SparseRows, StoredPencil)? With(double weight)
        {
            var prolongation = Prolongation(fine, strength, aggregates, weight, cancellation);
            return Galerkin.Product(fine, prolongation, fine.Matrix.Entries, cancellation) is { } coarse
                ? (prolongation, coarse)
                : null;
        }
    }

    /// <summary>
    /// Each aggregate's indicator after one Jacobi step with the strong links. Weak links count as part of the diagonal,
    /// so that constants stay constants.
    /// </summary>
    private static SparseRows Prolongation(
        StoredPencil fine,
        Strength strength,
        Aggregates aggregates,
        double weight,
        CancellationToken cancellation
    )
    {
        var (starts, columns, values, size) = fine.Matrix;
        var (owners, totals) = (aggregates.Owners, fine.Sums.Total);
        return SparseRows.Build(size, aggregates.Count, (long)MostEntries * size, () => WriteRow, cancellation)!;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void WriteRow(int row, SparseSum sum)
        {
            if (owners[row] < 0)
            {
                return;
            }

            double strong = 0;
            sum.Add(owners[row], 0);
            for (int k = starts[row]; k < starts[row + 1] && weight > 0; k++)
            {
                if (strength.IsStrong(row, columns[k], values[k]) && owners[columns[k]] >= 0)
                {
                    sum.Add(owners[columns[k]], -values[k]);
                    strong -= values[k];
                }
            }

            var entries = sum.Values;
            double scale = strong > 0 ? weight / (strong + Math.Max(totals[row], 0)) : 0;
            foreach (ref double entry in entries)
            {
                entry *= scale;
            }

            entries[0] += strong > 0 ? 1 - weight : 1;
            if (entries.Length > MostEntries)
            {
                Truncate(sum, MostEntries);
            }
        }
    }

    /// <summary>Keeps the largest entries, and the row's sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Truncate(SparseSum row, int most)
    {
        var (before, lost) = (0.0, 0.0);
        foreach (double value in row.Values)
        {
            before += value;
        }

        for (var values = row.Values; values.Length > most; values = row.Values)
        {
            int least = 0;
            for (int k = 1; k < values.Length; k++)
            {
                least = values[k] < values[least] ? k : least;
            }

            (lost, values[least], row.Columns[least]) = (lost + values[least], values[^1], row.Columns[^1]);
            row.Keep(values.Length - 1);
        }

        foreach (ref double value in row.Values)
        {
            value *= before / (before - lost);
        }
    }
}
