using System.Runtime.InteropServices;
using RationalPure.Core.Numerics;

namespace RationalPure.Core.Meshes;

/// <summary>Lays points over the interval: graded toward both ends, then bisected wherever f bends sharply.</summary>
internal static class MeshBuilder
{
    // The step in t = log((z − a)/(b − z)), in which the error of any fit with negative poles has lobes wider than
    // about 0.2.
    private const double Step = 0.05;

    // Seventeen decades below b, poles are sparse and their lobes wide.
    private const double DeepStart = -40;
    private const double DeepStep = 0.25;

    // Past the poles' reach the lobes are spaced like a Chebyshev polynomial's, which this many points cover.
    private const int TailPoints = 40;
    private const double TailStart = 2;

    // No cell of the fine mesh is wider than the interval over this.
    private const int UniformCells = 2048;

    // f counts as resolved where it stays within this share of its size from every chord.
    private const double BendTolerance = 0.01;

    // Enough bisections to reach adjacent doubles, and a bound on the work for an f that is rough everywhere.
    private const int MaxPasses = 64;
    private const int MaxAddedPoints = 30_000;

    public static Discretisation Build(Target target, Interval interval, AtomFamily dictionary)
    {
        if (target.Samples is { } samples)
        {
            var data = new Mesh(samples.Points.Count);
            for (int i = 0; i < data.Count; i++)
            {
                data[i] = target.Weigh(samples.Points[i], samples.Values[i]);
            }

            TargetChecks.RequireOneSign(target, data);
            return new Discretisation(
                SampleEnvelope.Of(data),
                data,
                data.Z[0] > 0 ? data.Z[0] : data.Z[1] * Simd.Epsilon
            );
        }

        double depth = interval.Lower > 0 ? interval.Lower : DepthTowardZero(target, interval.Upper, dictionary);
        var working = Graded(target, interval, depth);
        var fine = Subdivided(target, working);
        TargetChecks.RequireOneSign(target, fine);
        double tolerance = BendTolerance * Discretisation.WeightedSizeOf(fine);
        for (int pass = 0, limit = fine.Count + MaxAddedPoints; pass < MaxPasses && fine.Count < limit; pass++)
        {
            var midpoints = fine.RoughMidpoints(target, fine.F, tolerance, weigh: true);
            if (midpoints.Length == 0)
            {
                break;
            }

            (working, fine) = (working.Merge(midpoints), fine.Merge(midpoints));
            tolerance = BendTolerance * Discretisation.WeightedSizeOf(fine);
        }

        var extrema = Extrema(target, fine);
        (working, fine) = (working.Merge(extrema), fine.Merge(extrema));
        TargetChecks.RequireOneSign(target, fine);
        TargetChecks.RequireBounded(target, fine);
        return new Discretisation(working, fine, depth);
    }

    /// <summary>
    /// The tips of f's own peaks. A cusp's tip can be one double wide, and rounding in an approximation would hide it
    /// from a later search.
    /// </summary>
    private static Node[] Extrema(Target target, Mesh mesh)
    {
        const int MostExtrema = 256;
        var tips = new List<Node>();
        double[] f = mesh.F;
        double noise = 4 * Simd.Epsilon * Simd.MaxAbs(f);
        for (int i = 1; i < f.Length - 1 && tips.Count < MostExtrema; i++)
        {
            double sign = f[i] > f[i - 1] ? 1 : -1;
            if (sign * (f[i] - f[i + 1]) > 0 && Math.Abs(2 * f[i] - f[i - 1] - f[i + 1]) > 2 * noise)
            {
                Evaluation left = new(mesh.Z[i - 1], sign * f[i - 1]),
                    middle = new(mesh.Z[i], sign * f[i]),
                    right = new(mesh.Z[i + 1], sign * f[i + 1]);
                double z = LocalMaximum.Polish(new SignedTarget(target, sign), left, middle, right, noise).X;
                if (tips.Count == 0 || tips[^1].Z < z)
                {
                    tips.Add(target.At(z));
                }
            }
        }

        return [.. tips];
    }

    /// <summary>
    /// Follows a singularity at 0 down until f equals f(0) to rounding, and past any pole that the caller allows.
    /// </summary>
    private static double DepthTowardZero(Target target, double upper, AtomFamily dictionary)
    {
        const double Deepest = 1e-280;
        double atZero = target.At(0).F,
            size = Math.Abs(atZero),
            depth = Simd.Epsilon * upper;
        for (double z = upper; z > Deepest; z /= 256)
        {
            double value = target.At(z).F;
            size = Math.Max(size, Math.Abs(value));
            if (Math.Abs(value - atZero) > Simd.Epsilon * size)
            {
                depth = Math.Min(depth, z / 256);
            }
            else if (z < depth)
            {
                break;
            }
        }

        double nearestPole = (dictionary.Kind, dictionary.Range) switch
        {
            (AtomKind.Poles, { } range) => -range.Upper,
            (AtomKind.Exponentials, { } range) => 1 / range.Upper,
            _ => upper,
        };
        return Math.Max(Math.Min(depth, nearestPole), Math.Max(Deepest, Deepest * upper));
    }

    private static Mesh Graded(Target target, Interval interval, double depth)
    {
        List<Node> nodes = [target.At(interval.Lower)];
        var last = target.At(interval.Upper);
        double start = Math.Log(depth / interval.Upper) - TailStart;
        for (int i = 1; i < TailPoints; i++)
        {
            Add(start + 2 * Math.Log((double)i / TailPoints));
        }

        for (double t = start; t < TailStart - Step / 2; t += t < DeepStart ? DeepStep : Step)
        {
            Add(t);
        }

        for (int i = TailPoints; i > 0; i--)
        {
            Add(TailStart - 2 * Math.Log((double)i / TailPoints));
        }

        nodes.Add(last);
        return Mesh.Of(CollectionsMarshal.AsSpan(nodes));

        void Add(double t)
        {
            double z = interval.Lower + interval.Width / (1 + Math.Exp(-t));
            if (nodes[^1].Z < z && z < interval.Upper)
            {
                nodes.Add(target.At(z));
            }
        }
    }

    private static Mesh Subdivided(Target target, Mesh mesh)
    {
        double widest = (mesh.Z[^1] - mesh.Z[0]) / UniformCells;
        var added = new List<Node>(mesh.Count + UniformCells);
        for (int cell = 0; cell < mesh.Count - 1; cell++)
        {
            double left = mesh.Z[cell],
                right = mesh.Z[cell + 1],
                previous = left;
            int parts = Math.Max(2, (int)Math.Ceiling((right - left) / widest));
            for (int part = 1; part < parts; part++)
            {
                double z = left + (right - left) * part / parts;
                if (previous < z && z < right)
                {
                    added.Add(target.At(previous = z));
                }
            }
        }

        return mesh.Merge(CollectionsMarshal.AsSpan(added));
    }

    private readonly struct SignedTarget(Target target, double sign) : IScalarFunction
    {
        public double At(double x) => sign * target.At(x).F;
    }
}
