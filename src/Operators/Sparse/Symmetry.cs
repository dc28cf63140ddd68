using RationalPure.Core;

namespace RationalPure.Operators;

/// <summary>Checks that a matrix is symmetric as far as its digits can tell.</summary>
internal static class Symmetry
{
    /// <summary>Assembly in another order, or printing with fourteen digits, leaves differences below this.</summary>
    public const double Negligible = 1e-12;

    private const string PlaceKey = "RationalPure.Asymmetry";

    /// <summary>For a fault of <see cref="Require"/>, the entry that differs from its mirror image, counted from 0.</summary>
    public static (int Row, int Column)? PlaceOf(Exception fault) => fault.Data[PlaceKey] as (int, int)?;

    /// <summary>The matrix itself, or the mean of it and its transpose if rounding has made those differ.</summary>
    /// <param name="matrix">A matrix with finite entries.</param>
    /// <param name="firstIndex">What messages count from.</param>
    /// <exception cref="ArgumentException">They differ by more than rounding.</exception>
    public static CsrMatrix Require(CsrMatrix matrix, int firstIndex)
    {
        bool needsMean = false;
        for (int row = 0; row < matrix.Size; row++)
        {
            for (int k = matrix.RowStarts[row]; k < matrix.RowStarts[row + 1]; k++)
            {
                int column = matrix.Columns[k];
                double value = matrix.Values[k];
                double mirror = matrix.Entry(column, row);
                double difference = Math.Abs(value - mirror);
                if (difference == 0 || difference <= Negligible * ScaleOf(matrix, row, column))
                {
                    continue;
                }

                if (difference > RoundingBetween(matrix, row, column))
                {
                    throw new ArgumentException(
                        $"The matrix is not symmetric: it has {Format.Of(value)} at {Place(row, column)} but {Format.Of(mirror)} at {Place(column, row)}."
                    )
                    {
                        Data = { [PlaceKey] = (row, column) },
                    };
                }

                needsMean = true;
            }
        }

        return needsMean ? MeanWithTranspose(matrix) : matrix;

        string Place(int row, int column) => $"({row + firstIndex}, {column + firstIndex})";
    }

    /// <summary>The size of the terms that an entry was summed from.</summary>
    private static double ScaleOf(CsrMatrix matrix, int row, int column)
    {
        double ofDiagonal =
            Math.Sqrt(Math.Abs(matrix.Entry(row, row))) * Math.Sqrt(Math.Abs(matrix.Entry(column, column)));
        return Math.Max(Math.Abs(matrix.Entry(row, column)), ofDiagonal);
    }

    /// <summary>Printing rounds an entry by its own size, and arithmetic in single precision by that of its terms.</summary>
    private static double RoundingBetween(CsrMatrix matrix, int row, int column)
    {
        var precision = matrix.Precision;
        double scale = ScaleOf(matrix, row, column);
        double ofPrinting =
            precision.UncertaintyOf(matrix.Entry(row, column)) + precision.UncertaintyOf(matrix.Entry(column, row));
        double ofArithmetic = 2 * (precision with { Digits = null }).UncertaintyOf(scale);
        return ofPrinting + ofArithmetic + Negligible * scale;
    }

    private static CsrMatrix MeanWithTranspose(CsrMatrix matrix)
    {
        var mean = SparseUnion.Of(matrix.Rows, matrix.Rows.Transpose()).Combination(0.5, 0.5);
        return new(mean.Starts, mean.Columns, mean.Values) { Precision = matrix.Precision, IsSymmetrised = true };
    }
}
