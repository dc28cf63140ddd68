using RationalPure.Core;
using RationalPure.Core.Routes;

namespace RationalPure.Operators.Applying;

/// <summary>The best result that an application found for one function and vector.</summary>
/// <param name="Vector">The result.</param>
/// <param name="Error">Its error, in the terms of the tolerance.</param>
/// <param name="Shortfall">Why that is above the tolerance; null if it is not.</param>
/// <param name="Iterations">Those of the whole application.</param>
internal sealed record Outcome(double[] Vector, double Error, Shortfall? Shortfall, int Iterations)
{
    /// <summary>The route and its solver, in words.</summary>
    public required string Route { get; init; }

    /// <summary>Where f was approximated.</summary>
    public required Interval Interval { get; init; }

    /// <summary>How the matrix was taken, where that is not as it was given.</summary>
    public required IReadOnlyList<string> Notes { get; init; }

    /// <summary>f's rational fit on that interval.</summary>
    public required DeferredFit Fit { get; init; }
}
