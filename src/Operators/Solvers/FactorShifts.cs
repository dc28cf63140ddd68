using RationalPure.Core;
using RationalPure.Core.Numerics;
using RationalPure.Operators.Pencils;

namespace RationalPure.Operators.Solvers;

/// <summary>The shifts that keep a factorisation of a singular matrix sound. A preconditioner may have any shift.</summary>
/// <param name="Least">What lesser shifts are raised to.</param>
/// <param name="Safe">What they are raised to where rounding still stops the factorisation.</param>
internal readonly record struct FactorShifts(double Least, double Safe)
{
    // A factor whose shift is off by this share of the least eigenvalue is as good as the right one.
    private const double HarmlessShare = 1e-4;

    // A factorisation's own rounding can make a semidefinite matrix seem this indefinite, beside its greatest eigenvalue.
    private const double FactorRounding = 4096 * Simd.Epsilon;

    // It mostly survives a shift of this many zero levels.
    private const double UsualLevels = 16;

    /// <summary>For finding the least eigenvalue.</summary>
    public static FactorShifts ForSearch(ZeroLevel zero) =>
        new(UsualLevels * zero.Typical, 4 * zero.Greatest + FactorRounding * zero.Top);

    /// <summary>For solves, once this interval is known to hold the spectrum.</summary>
    public static FactorShifts For(Pencil pencil, Interval spectrum)
    {
        double gap = pencil.NullSpace.IsEmpty ? 0 : spectrum.Lower;
        return new(HarmlessShare * gap, gap + FactorRounding * spectrum.Upper);
    }

    /// <summary>The shift to factor for this one: that of a factor which is there already, if it will do.</summary>
    public double Choose(double shift, double? known, Interval spectrum) =>
        known is { } near && Math.Abs(near - shift) <= HarmlessShare * (spectrum.Lower + shift)
            ? near
            : Math.Max(shift, Least);
}
