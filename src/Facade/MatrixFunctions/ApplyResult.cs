using RationalPure.Core;

namespace RationalPure;

/// <summary>f(A)b, and what was done to compute it.</summary>
public sealed class ApplyResult
{
    private readonly Func<FitResult> fit;

    internal ApplyResult(
        double[] vector,
        ApplyStatus status,
        double estimatedError,
        int iterations,
        Func<FitResult> fit
    ) => (Vector, Status, EstimatedError, Iterations, this.fit) = (vector, status, estimatedError, iterations, fit);

    /// <summary>The result, in an array that belongs to the caller. Check <see cref="Status"/> before trusting it.</summary>
    public double[] Vector { get; internal set; }

    /// <summary>Whether the tolerance was met.</summary>
    public ApplyStatus Status { get; }

    /// <summary>Why it was not, in words; null if it was.</summary>
    public string? Explanation { get; internal init; }

    /// <summary>
    /// The error of approximating f plus that of the solves, from their true residuals, in the terms of the tolerance.
    /// Infinite where it is unknown, as between the samples of a fit to samples.
    /// </summary>
    public double EstimatedError { get; }

    /// <summary>The iterations of all solves, or a polynomial's products. One that serves several shifts counts once.</summary>
    public int Iterations { get; }

    /// <summary>The route and the solver that were picked, in words that may change, such as "16 poles by multigrid".</summary>
    public string Route { get; internal init; } = "";

    /// <inheritdoc cref="MatrixFunction.Fit"/>
    public FitResult Fit => fit();

    internal Interval Interval { get; init; }

    internal ErrorKind ErrorKind { get; init; }

    /// <summary>The status, route, interval, iterations and estimated error.</summary>
    public override string ToString() =>
        $"{Status}: {Route} on {Interval}, {Iterations} iterations, estimated {Names.Of(ErrorKind)} error {Format.Short(EstimatedError)}";
}
