using System.Numerics;
using System.Runtime.CompilerServices;

namespace RationalPure.Operators;

/// <summary><see cref="ExactSum"/> in each SIMD lane.</summary>
internal static class ExactLanes
{
    /// <summary>high + low += value·entry, where low takes all that the roundings lose.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(Vector<double> value, Vector<double> entry, ref Vector<double> high, ref Vector<double> low)
    {
        var product = value * entry;
        var sum = high + product;
        var absorbed = sum - high;
        low += high - (sum - absorbed) + (product - absorbed) + Vector.FusedMultiplyAdd(value, entry, -product);
        high = sum;
    }
}
