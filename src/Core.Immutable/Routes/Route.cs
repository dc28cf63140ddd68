namespace RationalPure.Core.Routes;

/// <summary>One way to apply some functions of a matrix, planned in scalars alone.</summary>
internal abstract record Route
{
    /// <summary>The error that it can reach on a usual vector, in the terms of the tolerance.</summary>
    public required double Error { get; init; }

    /// <summary>The predicted cost of one vector, in the unit of <see cref="RouteCosts"/>.</summary>
    public required double Cost { get; init; }

    /// <summary>The distinct shifts that it solves with.</summary>
    public virtual double[] Shifts => [];

    /// <summary>How often it solves with them, one stage after the other.</summary>
    public virtual int Stages => 1;
}

/// <summary>A rational function R with negative poles, and |f − R| ≤ relative·|f| + absolute over the spectrum.</summary>
internal sealed record RationalFunction(Expansion Expansion, double RelativeError = 0, double AbsoluteError = 0)
{
    /// <summary>The residues other than 0 at each shift, which is minus a pole.</summary>
    public ILookup<double, double> Residues =>
        Expansion
            .Parameters.Zip(Expansion.Coefficients)
            .Where(term => term.Second != 0)
            .ToLookup(term => 0 - term.First, term => term.Second);

    public IEnumerable<double> Shifts => Residues.Select(group => group.Key);
}

/// <summary>R(A)b = c0·b + Σ c·(A − p·M)⁻¹·M·b, for each function.</summary>
internal sealed record PoleSum(IReadOnlyList<RationalFunction> Functions) : Route
{
    /// <summary>The fits behind the functions, where their kind of error is that of the tolerance.</summary>
    public IReadOnlyList<FinishedFit>? Fits { get; init; }

    public override double[] Shifts => [.. Functions.SelectMany(f => f.Shifts).Distinct()];
}

/// <summary>f = sign·g^times, as so many applications of a fit to g: for an f too steep to be fitted itself.</summary>
internal sealed record RepeatedSum(RationalFunction Root, int Times, int Sign) : Route
{
    public override double[] Shifts => [.. Root.Shifts];

    public override int Stages => Times;
}

/// <summary>A Chebyshev series for each function, in A or in one resolvent (A + shift·M)⁻¹·M.</summary>
internal sealed record ChebyshevSum(ChebyshevVariable Variable, IReadOnlyList<ChebyshevSeries> Series) : Route
{
    public override double[] Shifts => Variable.Shift is { } shift ? [shift] : [];

    public override int Stages => Series.Max(series => series.Degree);
}

/// <summary>f at each eigenvalue of a dense decomposition.</summary>
internal sealed record Decomposition : Route;
