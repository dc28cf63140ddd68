using RationalPure.Core;

namespace RationalPure;

/// <summary>f(A)b, and what was done to compute it.</summary>
public sealed class ApplyResult
{
    internal ApplyResult(double[] vector, ApplyStatus status, double estimatedError, int iterations, FitResult fit) =>
        (Vector, Status, EstimatedError, Iterations, Fit) = (vector, status, estimatedError, iterations, fit);

    /// <summary>
    /// The result, in a new array that belongs to the caller. Check <see cref="Status"/> before trusting it.
    /// </summary>
    public double[] Vector { get; }

    /// <summary>Whether the tolerance was met.</summary>
    public ApplyStatus Status { get; }

    /// <summary>
    /// The fit's error plus that of the solves, from their true residuals, in the terms of the tolerance. Infinite
    /// where it is unknown, as between the samples of a fit to samples.
    /// </summary>
    public double EstimatedError { get; }

    /// <summary>The iterations of all shifted solves. One that serves every shift counts once.</summary>
    public int Iterations { get; }

    /// <summary>The fit that was applied, with its interval and poles.</summary>
    public FitResult Fit { get; }

    /// <summary>The status, interval, poles, iterations and estimated error.</summary>
    public override string ToString() =>
        $"{Status}: {Format.Count(Fit.Poles.Count, "pole")} on {Fit.Interval}, {Iterations} iterations, estimated {Names.Of(Fit.ErrorKind)} error {Format.Short(EstimatedError)}";
}
