using RationalPure.Core.Routes;
using RationalPure.Operators.Shifted;

namespace RationalPure.Operators.Sums;

/// <summary>Runs one route on vectors that have no null part. Set up once; safe to use from several threads.</summary>
internal abstract class RouteRunner
{
    /// <summary>What to tell the user.</summary>
    public abstract string Name { get; }

    public abstract Table<RouteResult> Run(
        Operand[] vectors,
        Goal goal,
        SolveStatistics statistics,
        SolveMonitor monitor
    );
}

/// <summary>How accurate the results should be.</summary>
/// <param name="Tolerance">The error, as a share of each result's size.</param>
/// <param name="Sizes">The norm that each result is assumed to have, or null for the runner's own guess.</param>
internal sealed record Goal(double Tolerance, Table<double?> Sizes);

/// <summary>A route's result for one function and <see cref="Operand"/>.</summary>
/// <param name="Vector">The result, in a rented vector.</param>
/// <param name="Budget">The terms of its error that the route adds.</param>
/// <param name="AssumedSize">The size of the result for which the work was shared out; 0 if it has nothing to tighten.</param>
internal sealed record RouteResult(double[] Vector, ErrorBudget Budget, double AssumedSize)
{
    /// <summary>max |f| over the eigenvalues, where the route knows each of them, and so counts their rounding itself.</summary>
    public double? GreatestAtEigenvalues { get; init; }
}
