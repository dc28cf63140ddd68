using RationalPure.Core.Numerics;
using RationalPure.Operators.Shifted;

namespace RationalPure.Operators.Sums;

/// <summary>One way to apply some functions of a pencil. Set up once; safe to apply from several threads.</summary>
internal abstract class Route
{
    /// <summary>What to tell the user.</summary>
    public abstract string Name { get; }

    /// <summary>The result of each function, then of each vector.</summary>
    public abstract Outcome[][] Apply(Operand[] vectors, Goal goal, Effort effort, Watch watch);
}

/// <summary>How accurate the results should be.</summary>
/// <param name="Tolerance">The error, as a share of each result's size.</param>
/// <param name="Size">That size for a function and a vector, or null for the route's own guess.</param>
internal sealed record Goal(double Tolerance, Func<int, int, double?> Size);

/// <summary>A vector b, scaled so that the entries of M·b are near 1.</summary>
/// <param name="Primal">b.</param>
/// <param name="Dual">M·b. Without a mass matrix it is the same array.</param>
/// <param name="Norm">√(b·M·b).</param>
/// <param name="Unit">The power of two that it was divided by.</param>
internal sealed record Operand(double[] Primal, double[] Dual, double Norm, double Unit)
{
    /// <summary>How far <see cref="Primal"/> may be off, where it was solved for from <see cref="Dual"/>.</summary>
    public double PrimalError { get; init; }

    /// <summary>Takes ownership of the vector.</summary>
    public static Operand Of(Pencil pencil, double[] vector)
    {
        double unit = pencil.Space.Normalise(vector);
        double[] dual = pencil.ToDual(vector);
        if (dual != vector && pencil.Space.Normalise(dual) is var more)
        {
            Simd.Scale(1 / more, vector);
            unit *= more;
        }

        return new(vector, dual, Math.Sqrt(pencil.Space.Dot(vector, dual)), unit);
    }

    /// <summary>Takes ownership of the load. Its error is infinite if M cannot be solved with.</summary>
    public static Operand OfLoad(Pencil pencil, double[] load, Watch watch)
    {
        double unit = pencil.Space.Normalise(load);
        double[]? primal = pencil.ToPrimal(load, watch);
        return primal is null
            ? new(pencil.Space.Create(), load, 0, unit) { PrimalError = double.PositiveInfinity }
            : new(primal, load, Math.Sqrt(pencil.Space.Dot(primal, load)), unit)
            {
                PrimalError = pencil.PrimalError(load, primal, watch),
            };
    }
}

/// <summary>A result for an <see cref="Operand"/>, and bounds on the parts of its error in the norm of M.</summary>
/// <param name="Vector">The result.</param>
/// <param name="RelativeFitError">The part that is a share of the true result.</param>
/// <param name="FitError">The rest of what comes from approximating f.</param>
/// <param name="SolveError">What comes from the solves and from rounding.</param>
/// <param name="AssumedSize">The size of the result for which the work was budgeted.</param>
internal sealed record Outcome(
    double[] Vector,
    double RelativeFitError,
    double FitError,
    double SolveError,
    double AssumedSize
)
{
    /// <summary>The error that no smaller budget would remove.</summary>
    public double Floor { get; init; }
}
