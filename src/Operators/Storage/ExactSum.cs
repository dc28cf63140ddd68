using System.Runtime.CompilerServices;

namespace RationalPure.Operators;

/// <summary>A rounded sum, and all that its roundings lost.</summary>
internal readonly record struct ExactSum(double High, double Low)
{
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
