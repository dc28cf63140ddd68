using RationalPure.Core.Numerics;
using RationalPure.Operators.Pencils;

namespace RationalPure.Operators.Spectra;

/// <summary>The constants on the connected components whose rows sum to zero within their rounding.</summary>
/// <param name="Pencil">The pencil in which those rows sum to exactly zero, with the constants as its null space.</param>
/// <param name="AreAll">Whether there can be no other null vector, as in a graph's Laplacian.</param>
/// <param name="HasChangedDigits">Whether the diagonal had to change by more than the rounding of a double.</param>
internal sealed record ConstantModes(Pencil Pencil, bool AreAll, bool HasChangedDigits)
{
    // Assembly leaves a few roundings in a sum that should be zero. They mostly cancel over a component.
    private const double RowRoundings = 64 * Simd.Epsilon;

    public static ConstantModes Find(Pencil pencil, ZeroLevel zero)
    {
        if (!pencil.IsStored)
        {
            return new(pencil, AreAll: false, HasChangedDigits: false);
        }

        var matrix = (CsrMatrix)pencil.Matrix;
        var (diagonal, radius, totals) = matrix.Sums;
        var allRows = Enumerable.Range(0, matrix.Size);
        if (!allRows.Any(SumsToZero))
        {
            return new(pencil, AreAll: false, HasChangedDigits: false);
        }

        int[][] components = Components(pencil);
        int[][] singular = Array.FindAll(components, IsSingular);
        if (singular.Length == 0)
        {
            return new(pencil, AreAll: false, HasChangedDigits: false);
        }

        bool areAll =
            allRows.All(IsGraphRow) && (pencil.Mass.IsDiagonal || Components(matrix).Length == components.Length);
        bool hasChangedDigits = singular.Any(rows =>
            rows.Any(row => Math.Abs(totals[row]) > RowRoundings * diagonal[row])
        );
        var balanced = pencil.With(WithZeroSums(matrix, singular.SelectMany(rows => rows)));
        var modes = Array.ConvertAll(singular, rows => ConstantOn(rows, pencil.Mass));
        return new(balanced.Deflating(new(pencil.Space, modes)), areAll, hasChangedDigits);

        double Slack(int row) => Math.Max(RowRoundings * diagonal[row], zero.OfRow(row));

        bool SumsToZero(int row) => Math.Abs(totals[row]) <= Slack(row);

        bool IsSingular(int[] rows) =>
            Array.TrueForAll(rows, SumsToZero) && Math.Abs(rows.Sum(row => totals[row])) <= rows.Sum(zero.OfRow);

        // No link is positive, and the diagonal outweighs them.
        bool IsGraphRow(int row) =>
            totals[row] >= -Slack(row) && Math.Abs(diagonal[row] - radius[row] - totals[row]) <= Slack(row);
    }

    /// <summary>The connected components. Links of M count too, since a mode must be orthogonal to the other components.</summary>
    public static int[][] Components(Pencil pencil)
    {
        if (!pencil.IsStored)
        {
            return
            [
                [.. Enumerable.Range(0, pencil.Space.Size)],
            ];
        }

        int[][] ofMatrix = Components((CsrMatrix)pencil.Matrix);
        if (ofMatrix.Length == 1 || pencil.Mass.IsDiagonal)
        {
            return ofMatrix;
        }

        var both = (CsrMatrix)pencil.Matrix.Plus(1, pencil.Mass.Operator);
        return BreadthFirst.Of(both.Rows, countsZeros: true).Components();
    }

    private static int[][] Components(CsrMatrix matrix) =>
        BreadthFirst.Of(matrix.Rows, countsZeros: false).Components();

    private static NullMode ConstantOn(int[] rows, MassNorm mass)
    {
        double[]? massTotals = (mass.Operator as CsrMatrix)?.Sums.Total;
        double[] weights = Array.ConvertAll(rows, row => massTotals?[row] ?? 1);
        double height = 1 / Math.Sqrt(ExactSum.Of(weights));
        Simd.Scale(height, weights);
        return new(rows, LongArray.Filled(rows.Length, height), weights) { IsConstant = true };
    }

    /// <summary>
    /// Sets each of these diagonal entries to minus the sum of its row's links, to twice the precision of a double: a weak
    /// link beside strong ones is otherwise lost in the rounding of the degrees.
    /// </summary>
    private static CsrMatrix WithZeroSums(CsrMatrix matrix, IEnumerable<int> rows)
    {
        var (starts, columns, stored, size) = matrix.Rows;
        double[]? values = null;
        double[]? remainders = null;
        foreach (int row in rows)
        {
            var degree = default(ExactSum);
            for (int k = starts[row]; k < starts[row + 1]; k++)
            {
                degree = degree.Plus(columns[k] == row ? 0 : -1, stored[k]);
            }

            double rounded = degree.Value;
            double remainder = degree.High - rounded + degree.Low;
            if (rounded != matrix.Sums.Diagonal[row] || remainder != 0)
            {
                values ??= LongArray.Copy<double>(stored);
                remainders ??= LongArray.Zeroed<double>(size);
                values[Array.IndexOf(columns, row, starts[row])] = rounded;
                remainders[row] = remainder;
            }
        }

        return values is null ? matrix : new(starts, columns, values) { DiagonalRemainders = remainders };
    }
}
