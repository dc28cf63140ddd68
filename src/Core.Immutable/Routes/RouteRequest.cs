namespace RationalPure.Core.Routes;

/// <summary>What the work on one matrix costs, counted in multiplications. Work that is ruled out has no cost.</summary>
/// <param name="Product">A product with M⁻¹A, which needs a diagonal M.</param>
/// <param name="Solve">For a shift, one solve with A + shift·M.</param>
/// <param name="Decomposition">A dense eigendecomposition.</param>
internal sealed record RouteCosts(double? Product, Func<double, double>? Solve, double? Decomposition)
{
    /// <summary>How many shifts are solved for the cost of one.</summary>
    public int SolvesAtOnce { get; init; } = 1;

    /// <summary>The size of the matrix, by which a short polynomial may stand in for the poles; null if none may.</summary>
    public double? Unknowns { get; init; }
}

/// <summary>All that routes are planned from.</summary>
/// <param name="Functions">The functions on one interval; none if one of them is not finite there.</param>
/// <param name="Tolerance">The error to reach.</param>
/// <param name="IsRelative">Whether that is relative to the result, or to b.</param>
/// <param name="Costs">The costs.</param>
internal sealed record RouteRequest(
    IReadOnlyList<FunctionProfile> Functions,
    double Tolerance,
    bool IsRelative,
    RouteCosts Costs
)
{
    /// <summary>The share of the tolerance that a fit may take from its solves.</summary>
    public double FitShare { get; init; } = 0.9;

    /// <summary>Whether a caller may read the poles from the fit. If not, all routes go by their cost.</summary>
    public bool PrefersPoles { get; init; } = true;

    /// <summary>A smaller shift would be lost in the rounding of a singular matrix.</summary>
    public double LeastShift { get; init; }

    /// <summary>The error, in the terms of the tolerance, that a blurred eigenvalue 0 adds to all but the dense route.</summary>
    public double Blur { get; init; }

    /// <summary>The error that routes aim at: one far below the blur would gain nothing.</summary>
    public double Aim => Math.Max(Tolerance, Blur / 10);

    public Interval Interval => Functions[0].Interval;
}
