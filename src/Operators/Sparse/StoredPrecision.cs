using RationalPure.Core.Numerics;

namespace RationalPure.Operators;

/// <summary>
/// How finely a matrix's entries were kept, as far as their digits show. It is read off the links between rows: where
/// those are short numbers, a long diagonal is a deliberate shift and no rounding.
/// </summary>
/// <param name="Digits">The significant digits that they were printed with; null if they are exact, or in full.</param>
/// <param name="Decimals">The finest decimal place that any of them uses.</param>
/// <param name="IsSingle">Whether they were held in single precision.</param>
internal sealed record StoredPrecision(int? Digits, int Decimals, bool IsSingle)
{
    // Shorter numbers are taken as exact, and longer ones cannot be told from full precision.
    private const int LeastDigits = 5;
    private const int MostDigits = 14;

    // Single precision holds any number of up to the first of these digits, and prints with up to the second.
    private const int SingleHolds = 7;
    private const int SinglePrints = 9;

    // Two roundings in single precision: one to compute an entry, and one to keep it.
    private const double SingleRounding = 1.0 / (1 << 23);

    public static StoredPrecision Full { get; } = new(null, 0, false);

    public static StoredPrecision Of(SparseRows matrix)
    {
        var (starts, columns, values, size) = matrix;
        int linkDigits = 1;
        int digits = 1;
        int decimals = int.MinValue;
        bool areSingles = true;
        bool hasLongSingleLink = false;
        for (int row = 0; row < size && (areSingles || digits <= MostDigits); row++)
        {
            for (int k = starts[row]; k < starts[row + 1]; k++)
            {
                double value = values[k];
                if (value == 0)
                {
                    continue;
                }

                bool isLink = columns[k] != row;
                int own = DigitsOf(value);
                digits = Math.Max(digits, own);
                decimals = Math.Max(decimals, own - 1 - Exponent(value));
                linkDigits = isLink ? Math.Max(linkDigits, own) : linkDigits;
                areSingles &= IsSingleOrItsPrint(value, own);
                hasLongSingleLink |= isLink && (BitConverter.SingleToInt32Bits((float)value) & 0xFF) != 0;
            }
        }

        bool isPrinted = linkDigits >= LeastDigits && digits <= MostDigits;
        bool isSingle = areSingles && hasLongSingleLink && (digits > SingleHolds || linkDigits == SingleHolds);
        return new(isPrinted ? digits : null, decimals, isSingle);
    }

    /// <summary>How far an entry may be from the one that was meant.</summary>
    public double UncertaintyOf(double value)
    {
        double ofSingle = IsSingle ? SingleRounding * Math.Abs(value) : 0;
        if (Digits is not { } digits || value == 0)
        {
            return ofSingle;
        }

        return ofSingle + Math.Pow(10, Math.Max(Exponent(value) + 1 - digits, -Decimals)) / 2;
    }

    /// <summary>For each row, the sum of its entries' uncertainties, and of the roundings that assembled them.</summary>
    public double[] RowUncertainties(CsrMatrix matrix)
    {
        // An entry that is a sum or a product of matrices is some roundings off.
        const double AssemblyRoundings = 16;
        var (starts, _, values, size) = matrix.Rows;
        var (diagonal, radius, _) = matrix.Sums;
        var uncertainties = new double[size];
        for (int row = 0; row < size; row++)
        {
            double ofSum = Math.Sqrt(starts[row + 1] - starts[row]);
            uncertainties[row] = (AssemblyRoundings + ofSum) * Simd.Epsilon * (Math.Abs(diagonal[row]) + radius[row]);
            uncertainties[row] += IsSingle ? ofSum * SingleRounding / 2 * Math.Abs(diagonal[row]) : 0;
            for (int k = starts[row]; k < starts[row + 1]; k++)
            {
                uncertainties[row] += UncertaintyOf(values[k]);
            }
        }

        return uncertainties;
    }

    public override string ToString() =>
        this switch
        {
            { IsSingle: true } => "single precision",
            { Digits: { } digits } => $"{digits} digits",
            _ => "double precision",
        };

    private static int Exponent(double value) => (int)Math.Floor(Math.Log10(Math.Abs(value)));

    /// <summary>The significant decimal digits, or one more than the most that can be told.</summary>
    private static int DigitsOf(double value)
    {
        double scaled = Math.Abs(value) * Math.Pow(10, MostDigits - 1 - Exponent(value));
        double whole = Math.Round(scaled);
        if (!(Math.Abs(scaled - whole) <= 2 * Simd.Epsilon * scaled))
        {
            return MostDigits + 1;
        }

        int digits = MostDigits;
        for (long rest = (long)whole; digits > 1 && rest % 10 == 0; rest /= 10)
        {
            digits--;
        }

        return digits;
    }

    private static bool IsSingleOrItsPrint(double value, int digits)
    {
        double distance = Math.Abs((float)value - value);
        return distance == 0
            || digits <= SingleHolds
            || (digits <= SinglePrints && distance <= Math.Pow(10, Exponent(value) + 1 - digits) / 2);
    }
}
