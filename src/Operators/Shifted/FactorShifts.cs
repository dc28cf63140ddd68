using RationalPure.Core;
using RationalPure.Core.Numerics;

namespace RationalPure.Operators.Shifted;

/// <summary>The shifts that keep a factorisation of a singular matrix sound. A preconditioner may have any shift.</summary>
/// <param name="Least">What lesser shifts are raised to.</param>
/// <param name="Safe">What they are raised to where rounding still stops the factorisation.</param>
internal readonly record struct FactorShifts(double Least, double Safe)
{
    // Beside a null space, a factorisation with a shift this far below the spectrum is as good as one with none.
    private const double HarmlessShift = 1e-4;

    // A factorisation's own rounding can make a semidefinite matrix seem this indefinite, beside its greatest eigenvalue.
    private const double FactorRounding = 4096 * Simd.Epsilon;

    // It mostly survives a shift of this many zero levels.
    private const double UsualLevels = 16;

    /// <summary>For finding the least eigenvalue.</summary>
    public static FactorShifts ForProbe(ZeroLevel zero) =>
        new(UsualLevels * zero.Typical, 4 * zero.Greatest + FactorRounding * zero.Top);

    /// <summary>For solves, once this interval is known to hold the spectrum.</summary>
    public static FactorShifts For(Pencil pencil, Interval spectrum)
    {
        double gap = pencil.NullSpace.IsEmpty ? 0 : spectrum.Lower;
        return new(HarmlessShift * gap, gap + FactorRounding * spectrum.Upper);
    }
}
