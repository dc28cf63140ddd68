using System.Runtime.CompilerServices;

namespace RationalPure.Operators.Multigrid;

/// <summary>
/// Which links error varies slowly along: those with −a_ij above a share of √(m_i·m_j), where m_i is the largest −a_ij of
/// row i. Against the diagonal instead, trilinear elements would have no strong link at all.
/// </summary>
internal readonly struct Strength
{
    private readonly double[] bars;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Strength(SparseRows matrix, double share)
    {
        var (starts, _, values, size) = matrix;
        bars = LongArray.Zeroed<double>(size);
        for (int row = 0; row < size; row++)
        {
            double largest = 0;
            for (int k = starts[row]; k < starts[row + 1]; k++)
            {
                largest = double.MaxNative(largest, -values[k]);
            }

            bars[row] = Math.Sqrt(share * largest);
        }
    }

    public bool IsStrong(int row, int column, double value) => -value > bars[row] * bars[column];
}
