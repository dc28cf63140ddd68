namespace RationalPure.Operators;

/// <summary>
/// Residuals of stored matrices, summed in twice the precision. In plain doubles the residual of an ill-conditioned
/// system can round to zero while its solution is wrong in the fourth digit.
/// </summary>
internal static class ExactResidual
{
    /// <summary>Writes b − (A + shift·M)·x, where a null A is zero and a null M the identity.</summary>
    public static void Write(
        CsrMatrix? matrix,
        double shift,
        CsrMatrix? mass,
        double[] b,
        double[] x,
        double[] residual
    ) =>
        (matrix ?? mass)!.Space.ForChunks(
            (start, end) =>
            {
                for (int row = start; row < end; row++)
                {
                    var total = matrix is null ? default : RowTimes(matrix, row, x);
                    var weighted = mass is null ? new Sum(x[row], 0) : RowTimes(mass, row, x);
                    total = total.Plus(shift, weighted.High).Plus(shift, weighted.Low).Plus(-1, b[row]);
                    residual[row] = -(total.High + total.Low);
                }
            }
        );

    private static Sum RowTimes(CsrMatrix matrix, int row, double[] x)
    {
        var sum = default(Sum);
        for (int k = matrix.RowStarts[row]; k < matrix.RowStarts[row + 1]; k++)
        {
            sum = sum.Plus(matrix.Values[k], x[matrix.Columns[k]]);
        }

        return sum;
    }

    /// <summary>A rounded sum, and all that its roundings lost.</summary>
    private readonly record struct Sum(double High, double Low)
    {
        public Sum Plus(double left, double right)
        {
            double product = left * right,
                high = High + product,
                absorbed = high - High;
            double lost =
                High - (high - absorbed) + (product - absorbed) + Math.FusedMultiplyAdd(left, right, -product);
            return new Sum(high, Low + lost);
        }
    }
}
