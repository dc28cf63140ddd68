using RationalPure.Core.Meshes;
using RationalPure.Core.Numerics;

namespace RationalPure.Core.Measuring;

/// <summary>An expansion with what is measured of it. Every error that the library reports comes from here.</summary>
/// <param name="Expansion">The doubles that were measured.</param>
/// <param name="Peaks">The extrema of the weighted error, in increasing z.</param>
/// <param name="Error">The highest peak plus the rounding of the sum; infinite if the expansion overflows.</param>
/// <param name="Rounding">Its rounding.</param>
/// <param name="Amplification">max (|c0| + Σ |term|) / max |f|.</param>
internal sealed record Measurement(
    Expansion Expansion,
    ValueList<Node> Peaks,
    double Error,
    Rounding Rounding,
    double Amplification
)
{
    // About seven points to a lobe, so that no lobe hides between two.
    private const double BendTolerance = 0.1;
    private const int MaxPasses = 12;
    private const int MaxAddedPoints = 8192;

    /// <summary>How much lower the best error on these atoms may be, if the search for it ended short.</summary>
    public double OptimalityGap { get; init; }

    public double Noise => Rounding.Noise;

    public bool IsNearRounding => Rounding.HoldsUp(Error);

    /// <summary>The <paramref name="most"/> highest peaks, in increasing z.</summary>
    public Node[] HighestPeaks(int most) =>
        Peaks.Count <= most
            ? [.. Peaks.Span]
            : [.. Peaks.OrderByDescending(peak => Math.Abs(peak.Error)).Take(most).OrderBy(peak => peak.Z)];

    /// <summary>
    /// De la Vallée Poussin's bound, from this error's alternation, on every sum with that many
    /// <paramref name="terms"/>.
    /// </summary>
    public double? BoundFor(Problem problem, int terms)
    {
        // The difference of the two functions has fewer zeros than a better one would need between these peaks.
        int needed =
            terms + Expansion.Coefficients.Count(coefficient => coefficient != 0) + 1 + problem.ConstantColumns;
        if (problem.Dictionary.Kind == AtomKind.Custom || Alternation.Select(Peaks.Span, needed) is not { } alternating)
        {
            return null;
        }

        double bound = alternating.Min(peak => Math.Abs(peak.Error)) - 2 * Noise;
        return bound > 0 ? bound : null;
    }

    /// <summary>Measures on the fine mesh, bisected until it resolves this expansion's error.</summary>
    public static Measurement Of(Problem problem, Expansion expansion) =>
        Take(problem, expansion, problem.Meshes.Fine, MaxPasses);

    /// <summary>Measures on the working mesh alone: good enough to compare candidates, never reported.</summary>
    public static Measurement Estimate(Problem problem, Expansion expansion) =>
        Take(problem, expansion, problem.Meshes.Working, 0);

    /// <summary>The measurement, if its error is below <paramref name="toBeat"/>.</summary>
    public static Measurement? IfBelow(Problem problem, Expansion expansion, double toBeat)
    {
        // What loses on the envelope of many samples loses on all of them.
        bool hasEnvelope = problem.Target.IsDiscrete && problem.Meshes.Working.Count < problem.Meshes.Fine.Count;
        return
            !(hasEnvelope && Estimate(problem, expansion).Error >= toBeat)
            && Of(problem, expansion) is var measured
            && measured.Error < toBeat
            ? measured
            : null;
    }

    public static Rounding RoundingOf(Problem problem, Expansion expansion) => Sizes(problem, expansion).Rounding;

    private static Measurement Take(Problem problem, Expansion expansion, Mesh mesh, int passes)
    {
        problem.Target.Checkpoint?.Invoke();
        var (rounding, amplification) = Sizes(problem, expansion);
        for (int pass = 0, limit = mesh.Count + MaxAddedPoints; ; pass++)
        {
            using var residual = new Scratch(mesh.Count);
            mesh.Residual(expansion, residual.Span);
            double highest = Simd.MaxAbs(residual.Span),
                noise = rounding.Noise;
            if (!double.IsFinite(highest + rounding.OfSum))
            {
                return new(expansion, new([]), double.PositiveInfinity, rounding with { OfSum = 0 }, amplification);
            }

            if (
                pass < passes
                && mesh.Count < limit
                && !problem.Target.IsDiscrete
                && mesh.RoughMidpoints(problem.Target, residual.Span, BendTolerance * highest + 8 * noise, weigh: false)
                    is { Length: > 0 } midpoints
            )
            {
                mesh = mesh.Merge(midpoints);
                continue;
            }

            var peaks = Measuring.Peaks.Of(problem.Target, mesh, expansion, residual.Span, noise);

            // The points that were tried need not include the one where f's own noise is worst.
            double error =
                Math.Max(highest, Measuring.Peaks.Highest(peaks)) + rounding.OfSum + problem.Target.Noise / 2;
            return new(expansion, new(peaks), error, rounding, amplification);
        }
    }

    private static (Rounding Rounding, double Amplification) Sizes(Problem problem, Expansion expansion)
    {
        var (meshes, mesh) = (problem.Meshes, problem.Meshes.Working);
        using var scratch = new Scratch(mesh.Count);
        var sums = scratch.Span;
        expansion.SumMagnitudes(mesh.Z, sums);
        double amplification = meshes.Size > 0 ? Simd.MaxAbs(sums) / meshes.Size : 0;
        Simd.Multiply(sums, mesh.W, sums);
        double ofSum = expansion.Terms == 0 ? 0 : Simd.Epsilon * Simd.MaxAbs(sums);
        return (new(ofSum, Math.Max(Simd.Epsilon * meshes.WeightedSize, problem.Target.Noise / 2)), amplification);
    }
}
