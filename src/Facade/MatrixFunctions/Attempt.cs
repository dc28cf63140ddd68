using RationalPure.Core.Numerics;
using RationalPure.Operators.Sums;

namespace RationalPure;

/// <summary>One route's result for one function and vector, and what can be said of its error.</summary>
/// <param name="Outcome">The result and the parts of its error.</param>
/// <param name="Norm">Its length.</param>
/// <param name="Yardstick">What an absolute error is divided by; null for a relative one.</param>
/// <param name="Reach">max|f|·‖b‖, the longest that it could have been.</param>
/// <param name="Route">The route's name.</param>
/// <param name="Plan">The plan that the route belongs to.</param>
internal sealed record Attempt(Outcome Outcome, double Norm, double? Yardstick, double Reach, string Route, Plan Plan)
{
    /// <summary>In the terms of the tolerance.</summary>
    public double Error => IsPossible ? ShareOfFit + Share(Outcome.SolveError) : double.PositiveInfinity;

    private double ShareOfFit =>
        Share(Outcome.FitError)
        + Outcome.RelativeFitError
            * (
                Yardstick is null
                    ? 1
                    : Longest / (1 - Outcome.RelativeFitError) / Math.Max(Yardstick.Value, double.Epsilon)
            );

    /// <summary>Results that have no correct digit still differ in their distance from the truth.</summary>
    public (double, double) Rank => (Error, double.IsNaN(Distance) ? double.PositiveInfinity : Distance);

    /// <summary>The size to budget for in another try, if the result proved shorter than was assumed and one would help.</summary>
    public double? SmallerSize
    {
        get
        {
            // A result with no correct digit gives only an upper bound, so the next try goes well below it.
            double size = Distance < Norm / 2 ? Norm - Distance : Longest / 10_000;
            return size > 0 && size < 0.9 * Outcome.AssumedSize && Outcome.Floor < Distance / 4 ? size : null;
        }
    }

    /// <summary>The most that the true result's length can be, beside <see cref="Reach"/>.</summary>
    public double ShareOfReach => Longest / Reach;

    // A result that is longer than f allows shows an eigenvalue outside the interval.
    private bool IsPossible => !(Norm > 2 * (1 + Outcome.RelativeFitError) * Reach + Distance);

    private double Distance => Outcome.FitError + Outcome.SolveError;

    private double Longest => Norm + Distance;

    /// <summary>Whether one rounding of b could change the result by more than this tolerance.</summary>
    public bool IsBelowRounding(double tolerance) => tolerance * (Yardstick ?? Longest) < Simd.Epsilon / 4 * Reach;

    private double Share(double error)
    {
        double size = Yardstick ?? (Norm - Distance) / (1 + Outcome.RelativeFitError);
        return error == 0 && Distance >= 0 ? 0
            : size > 0 && error >= 0 ? error / size
            : double.PositiveInfinity;
    }
}
