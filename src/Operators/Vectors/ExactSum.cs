using System.Runtime.CompilerServices;

namespace RationalPure.Operators;

/// <summary>A rounded sum, and all that its roundings lost.</summary>
internal readonly record struct ExactSum(double High, double Low)
{
    /// <summary>The sum, rounded once.</summary>
    public double Value => High + Low;

    /// <summary>The sum of some terms, rounded once.</summary>
    public static double Of(ReadOnlySpan<double> terms)
    {
        var sum = default(ExactSum);
        foreach (double term in terms)
        {
            sum = sum.Plus(1, term);
        }

        return sum.Value;
    }

    /// <summary>x·y on this rank, rounded once.</summary>
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        var sum = default(ExactSum);
        for (int i = 0; i < x.Length; i++)
        {
            sum = sum.Plus(x[i], y[i]);
        }

        return sum.Value;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ExactSum Plus(double left, double right)
    {
        double product = left * right,
            high = High + product,
            absorbed = high - High;
        double lost = High - (high - absorbed) + (product - absorbed) + Math.FusedMultiplyAdd(left, right, -product);
        return new ExactSum(high, Low + lost);
    }
}
