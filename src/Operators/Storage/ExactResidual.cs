using System.Runtime.CompilerServices;

namespace RationalPure.Operators;

/// <summary>
/// Residuals of stored matrices, summed in twice the precision. In plain doubles the residual of an ill-conditioned
/// system can round to zero while its solution is wrong in the fourth digit.
/// </summary>
internal static class ExactResidual
{
    /// <summary>Writes b − (A + shift·M)·x, where a null A is zero and a null M the identity. The residual may be b.</summary>
    public static void Write(
        CsrMatrix? matrix,
        double shift,
        CsrMatrix? mass,
        double[] b,
        double[] x,
        double[] residual
    ) =>
        (matrix ?? mass)!.Space.ForChunks(
            [MethodImpl(MethodImplOptions.AggressiveOptimization)]
            (start, end) =>
            {
                for (int row = start; row < end; row++)
                {
                    var total = matrix is null ? default : RowTimes(matrix, row, x);
                    var weighted = mass is null ? new ExactSum(x[row], 0) : RowTimes(mass, row, x);
                    total = total.Plus(shift, weighted.High).Plus(shift, weighted.Low).Plus(-1, b[row]);
                    residual[row] = -(total.High + total.Low);
                }
            }
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ExactSum RowTimes(CsrMatrix matrix, int row, double[] x)
    {
        int start = matrix.RowStarts[row];
        var columns = matrix.Columns[start..matrix.RowStarts[row + 1]];
        var values = matrix.Values.Slice(start, columns.Length);
        var sum = new ExactSum(0, (matrix.DiagonalRemainders?[row] ?? 0) * x[row]);
        for (int k = 0; k < columns.Length; k++)
        {
            sum = sum.Plus(values[k], x[columns[k]]);
        }

        return sum;
    }
}
