using RationalPure.Core.Costs;

namespace RationalPure.Core.Routes;

/// <summary>What the work on one matrix costs, in the unit of <see cref="CostModel"/>. Work that is ruled out has no cost.</summary>
/// <param name="Product">A product with M⁻¹A, which needs a diagonal M.</param>
/// <param name="Solve">For a shift, one solve with A + shift·M.</param>
/// <param name="Decomposition">A dense eigendecomposition.</param>
internal sealed record RouteCosts(double? Product, Func<double, double>? Solve, double? Decomposition)
{
    /// <summary>How many shifts are solved for the cost of one.</summary>
    public int SolvesAtOnce { get; init; } = 1;

    /// <summary>The size of the matrix, by which a short polynomial may stand in for the poles.</summary>
    public double Unknowns { get; init; }

    /// <summary>Whether the caller chose the solver, and so wants it used where it can be.</summary>
    public bool IsSolverChosen { get; init; }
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
    public const double UsualFitShare = 0.9;

    /// <summary>The share of the tolerance that a fit may take from its solves.</summary>
    public double FitShare { get; init; } = UsualFitShare;

    /// <summary>Whether a caller may read the poles from the fit. If not, all routes go by their cost.</summary>
    public bool PrefersPoles { get; init; } = true;

    /// <summary>A smaller shift would be lost in the rounding of a singular matrix.</summary>
    public double LeastShift { get; init; }

    /// <summary>A sum of poles that the one function is known to be, which is then the only route.</summary>
    public RationalFunction? ExactPoles { get; init; }

    /// <summary>False if no approximation on the interval may stand in for the functions.</summary>
    public bool MayApproximate { get; init; } = true;

    /// <summary>The error, in the terms of the tolerance, that an uncertain eigenvalue 0 adds to all but the dense route.</summary>
    public double ErrorOfZeros { get; init; }

    /// <summary>The error that routes aim at: one far below that of the zeros would gain nothing.</summary>
    public double Aim => Math.Max(Tolerance, ErrorOfZeros / 10);

    /// <summary>A single function's own rounding in the terms of the tolerance, if it puts that out of reach; else 0.</summary>
    public double Noise { get; init; }

    public Interval Interval => Functions[0].Interval;
}
