using RationalPure.Core.Routes;

namespace RationalPure.Operators.Traces;

/// <summary>A trace or a diagonal, as one route found it.</summary>
/// <param name="Values">The result.</param>
/// <param name="Budget">The terms of its error, in its own norm.</param>
/// <param name="Route">The route, in words.</param>
internal sealed record TraceAttempt(double[] Values, ErrorBudget Budget, string Route)
{
    /// <summary>How the matrix was taken, where that is not as it was given.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    public bool IsStochastic { get; init; }

    /// <summary>Why it misses the tolerance, if it does, and the route knows better than the budget.</summary>
    public Shortfall? Shortfall { get; init; }
}

/// <summary>A route's progress: what going on would cost at least, and its latest result, if it has one.</summary>
internal sealed record Stage(double Cost, TraceAttempt? Attempt = null)
{
    /// <summary>The cost of work that is not expected to reach the tolerance, which comes after all that is.</summary>
    public const double Doubtful = 1e29;

    /// <summary>The cost of work that comes after that.</summary>
    public const double LastResort = 1e30;
}
