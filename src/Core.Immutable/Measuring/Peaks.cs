using System.Buffers;
using System.Numerics;
using RationalPure.Core.Meshes;
using RationalPure.Core.Numerics;

namespace RationalPure.Core.Measuring;

/// <summary>The local extrema of a weighted error, polished off the mesh.</summary>
internal static class Peaks
{
    // A peak's height is found to this share of itself: past the digits that anyone reads from an error.
    private const double Precision = 1e-8;

    // Noise has a peak at every other point; a smooth error has a few for each atom.
    private const int MostPeaks = 600;

    /// <summary>The peaks for an inner iteration: each is polished by at most this many steps.</summary>
    public static Node[] Estimate(Problem problem, IApproximant approximant, double noise, int steps)
    {
        var mesh = problem.Meshes.Working;
        using var residual = new Scratch(mesh.Count);
        mesh.Residual(approximant, residual.Span);
        return Of(problem.Target, mesh, approximant, residual.Span, noise, steps);
    }

    /// <summary>
    /// The peaks in increasing z. Heights that differ by less than <paramref name="noise"/> are not told apart.
    /// </summary>
    public static Node[] Of(
        Target target,
        Mesh mesh,
        IApproximant approximant,
        ReadOnlySpan<double> residual,
        double noise,
        int maxSteps = LocalMaximum.StepsForCusp
    )
    {
        var found = ArrayPool<Node>.Shared.Rent(mesh.Count);
        int count = 0,
            last = residual.Length - 1;
        for (int i = 0; i <= last; i = NextTurn(residual, i + 1))
        {
            double here = residual[i];
            bool isPeak =
                here > 0
                    ? (i == last || here > residual[i + 1]) && (i == 0 || here >= residual[i - 1])
                    : here < 0 && (i == last || here < residual[i + 1]) && (i == 0 || here <= residual[i - 1]);
            if (isPeak && !(count > 0 && IsRipple(found[count - 1].Error, residual, i, noise)))
            {
                var peak = target.IsDiscrete
                    ? mesh[i] with
                    {
                        Error = here,
                    }
                    : Polish(target, mesh, approximant, residual, i, noise, maxSteps);

                // Neighbouring peaks of opposite sign share a cell, and in noise can cross.
                if (count == 0 || found[count - 1].Z < peak.Z)
                {
                    found[count++] = peak;
                }
                else if (
                    Math.Abs(peak.Error) > Math.Abs(found[count - 1].Error)
                    && (count == 1 || found[count - 2].Z < peak.Z)
                )
                {
                    found[count - 1] = peak;
                }
            }
        }

        var peaks = count <= MostPeaks ? found[..count] : Thin(found.AsSpan(0, count));
        ArrayPool<Node>.Shared.Return(found);
        return peaks;
    }

    public static double Highest(ReadOnlySpan<Node> peaks)
    {
        double highest = 0;
        foreach (var peak in peaks)
        {
            highest = Math.Max(highest, Math.Abs(peak.Error));
        }

        return highest;
    }

    /// <summary>Skips ahead, by whole vectors, while the values only rise or only fall.</summary>
    private static int NextTurn(ReadOnlySpan<double> values, int i)
    {
        for (; i < values.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            Vector<double> before = new(values[(i - 1)..]),
                here = new(values[i..]),
                after = new(values[(i + 1)..]);
            var passes =
                (Vector.LessThan(before, here) & Vector.LessThan(here, after))
                | (Vector.GreaterThan(before, here) & Vector.GreaterThan(here, after));
            if (Vector.IndexOf(passes, 0L) is var turn and >= 0)
            {
                return i + turn;
            }
        }

        return i;
    }

    /// <summary>
    /// Whether this is noise on the flat top of the last peak, as near 0 where an error is constant over many decades.
    /// </summary>
    private static bool IsRipple(double lastPeak, ReadOnlySpan<double> residual, int index, double noise) =>
        lastPeak * Math.Sign(residual[index]) > 0
        && Math.Abs(residual[index]) <= Math.Abs(lastPeak) + noise
        && Math.Abs(residual[index] - residual[index - 1])
            + Math.Abs(residual[index] - residual[Math.Min(index + 1, residual.Length - 1)])
            <= 4 * noise;

    private static Node Polish(
        Target target,
        Mesh mesh,
        IApproximant approximant,
        ReadOnlySpan<double> residual,
        int index,
        double noise,
        int maxSteps
    )
    {
        double sign = Math.Sign(residual[index]),
            tolerance = Precision * Math.Abs(residual[index]) + noise;
        var error = new SignedError(target, approximant, sign);
        int before = Math.Max(index - 1, 0),
            after = Math.Min(index + 1, mesh.Count - 1);
        Evaluation left = new(mesh.Z[before], sign * residual[before]),
            right = new(mesh.Z[after], sign * residual[after]);
        var best = new Evaluation(mesh.Z[index], sign * residual[index]);
        if (before == index || after == index)
        {
            // An end is the peak unless the error rises just inside it.
            double inside = best.X + (left.X + right.X - 2 * best.X) / 16;
            var trial = new Evaluation(inside, error.At(inside));
            best =
                trial.Value > best.Value ? LocalMaximum.Polish(error, left, trial, right, tolerance, maxSteps) : best;
        }
        else
        {
            best = LocalMaximum.Polish(error, left, best, right, tolerance, maxSteps);
        }

        return (best.X == mesh.Z[index] ? mesh[index] : target.At(best.X)) with
        {
            Error = sign * best.Value,
        };
    }

    /// <summary>Keeps the highest and the lowest of each group of neighbours.</summary>
    private static Node[] Thin(ReadOnlySpan<Node> peaks)
    {
        var kept = new List<Node>(MostPeaks);
        for (int start = 0, size = peaks.Length / (MostPeaks / 2) + 1; start < peaks.Length; start += size)
        {
            int high = start,
                low = start;
            for (int i = start; i < Math.Min(start + size, peaks.Length); i++)
            {
                high = peaks[i].Error > peaks[high].Error ? i : high;
                low = peaks[i].Error < peaks[low].Error ? i : low;
            }

            kept.Add(peaks[Math.Min(high, low)]);
            if (high != low)
            {
                kept.Add(peaks[Math.Max(high, low)]);
            }
        }

        return [.. kept];
    }

    private readonly struct SignedError(Target target, IApproximant approximant, double sign) : IScalarFunction
    {
        public double At(double x)
        {
            var node = target.At(x);
            return sign * node.W * (node.F - approximant.Evaluate(x));
        }
    }
}
