using RationalPure.Core.Numerics;

namespace RationalPure.Core.Routes;

/// <summary>Weight·log(z + Shift) + Constant, whose trace is a log-determinant.</summary>
internal sealed record ShiftedLogarithm(double Weight, double Shift, double Constant)
{
    // An f that is further off than this many of its own roundings is another function.
    private const double MostRoundings = 1000;

    // Enough to halve any interval of doubles down to its last bit.
    private const int MostHalvings = 2200;

    /// <summary>The most that f differs from it on the spectrum.</summary>
    public double Error { get; private init; }

    /// <summary>
    /// Null if f has no such form. Where such an f is halfway between its values at the ends a and b, (z + shift)² is
    /// (a + shift)·(b + shift).
    /// </summary>
    public static ShiftedLogarithm? Match(FunctionProfile f)
    {
        var (lower, upper) = f.Interval;
        double halfway = HalfwayPoint(f);
        double shift = (halfway - lower) * ((halfway - lower) / (lower + upper - 2 * halfway)) - lower;
        double weight = (f.F(upper) - f.F(lower)) / Math.Log((upper + shift) / (lower + shift));
        var match = new ShiftedLogarithm(weight, shift, f.F(halfway) - weight * Math.Log(halfway + shift));
        if (!double.IsFinite(match.Constant) || !(lower + shift > 0))
        {
            return null;
        }

        double rounding = Simd.Epsilon * f.Greatest;
        double distance = f.DistanceTo(match.At);
        return distance <= MostRoundings * rounding ? match with { Error = distance + rounding } : null;
    }

    private double At(double z) => Weight * Math.Log(z + Shift) + Constant;

    private static double HalfwayPoint(FunctionProfile f)
    {
        var (left, right) = f.Interval;
        double level = f.F(left) / 2 + f.F(right) / 2;
        bool rises = f.F(left) < level;
        for (int step = 0; step < MostHalvings && Math.BitIncrement(left) < right; step++)
        {
            double middle = left + (right - left) / 2;
            if (f.F(middle) < level == rises)
            {
                left = middle;
            }
            else
            {
                right = middle;
            }
        }

        return left;
    }
}
