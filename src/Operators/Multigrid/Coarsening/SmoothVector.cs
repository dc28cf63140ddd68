using System.Runtime.CompilerServices;

namespace RationalPure.Operators.Multigrid;

/// <summary>
/// Aggregation takes the least eigenvector to be locally constant. Where it is not, as in a scaled matrix, relaxation on
/// A·v = 0 finds its shape (Brezina and others' adaptive smoothed aggregation), and diag(v) scales that to a constant.
/// </summary>
internal static class SmoothVector
{
    // The constant is not smooth if this share of the rows sum to less than minus the second share of their diagonal.
    private const double LeastShareOfRows = 0.01;
    private const double LeastDeficit = 1e-3;

    // Each level mends only what is rough on it, so a few sweeps each way are enough.
    private const int Sweeps = 4;

    // An entry falls by at most this factor in a sweep, which keeps it positive.
    private const double MostFall = 0.7;

    public static bool IsFarFromConstant(StoredPencil pencil)
    {
        var (diagonal, _, totals) = pencil.Sums;
        int negative = 0;
        for (int row = 0; row < totals.Length; row++)
        {
            negative += totals[row] < -LeastDeficit * diagonal[row] ? 1 : 0;
        }

        return negative > LeastShareOfRows * totals.Length;
    }

    /// <summary>The scales to a unit diagonal, times a constant that centres them on 1. They undo any scaling of rows.</summary>
    public static double[] OfDiagonal(StoredPencil pencil)
    {
        double[] diagonal = pencil.Sums.Diagonal;
        double typical = Math.Exp(diagonal.Where(entry => entry > 0).Average(Math.Log));
        return Array.ConvertAll(diagonal, entry => entry > 0 ? Math.Sqrt(typical / entry) : 1);
    }

    /// <summary>Smooths a positive vector in place, and returns it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Relaxed(StoredPencil pencil, double[] vector)
    {
        var (starts, columns, values, size) = pencil.Matrix;
        double[] diagonal = pencil.Sums.Diagonal;
        for (int sweep = 0; sweep < 2 * Sweeps; sweep++)
        {
            for (int visited = 0; visited < size; visited++)
            {
                int row = sweep % 2 == 0 ? visited : size - 1 - visited;
                double product = 0;
                for (int k = starts[row]; k < starts[row + 1]; k++)
                {
                    product += values[k] * vector[columns[k]];
                }

                if (diagonal[row] > 0)
                {
                    vector[row] = Math.Max(vector[row] - product / diagonal[row], MostFall * vector[row]);
                }
            }
        }

        return vector;
    }
}
