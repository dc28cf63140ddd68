using RationalPure.Core.Linear;
using RationalPure.Core.Measuring;

namespace RationalPure.Core.Greedy;

/// <summary>The atom of WCGA's greedy step, with the best approximation by which it was found to lower the error.</summary>
/// <param name="Atom">Its parameter.</param>
/// <param name="Approximation">Null if no admissible atom lowers the error, so that this one would be idle.</param>
internal sealed record WeakChoice(double Atom, Measurement? Approximation)
{
    // Peaks this near the highest are ties that a best approximation has levelled.
    private const double TieTolerance = 1e-5;

    // Neighbouring candidates fail alike, so after this many failures in a row the stride doubles with each.
    private const int Patience = 2;

    /// <summary>
    /// For each point of largest error, the first admissible atom that lowers the error; then the best of these. One
    /// that passes the cap on amplification is a last resort. Null if every candidate is in use.
    /// </summary>
    public static WeakChoice? Find(Problem problem, Measurement current, double weakness, int divisions)
    {
        problem.RequireAnySigns();
        var atoms = current.Expansion.Parameters;
        double[][] rows =
        [
            .. LargestErrors(problem, current)
                .Select(z => Galloping([.. WeakCandidates.At(problem, z, weakness, divisions)])),
        ];

        // Branch and bound: only a candidate that promises to beat the best so far is solved in full.
        var queue = new PriorityQueue<ArraySegment<double>, double>();
        HashSet<double> seen = [];
        Array.ForEach(rows, row => EnqueueFirstPromising(row));
        Measurement? best = null,
            capped = null;
        while (queue.TryDequeue(out var row, out double promise) && !(promise >= best?.Error))
        {
            var next = LinearMinimax.Solve(problem, [.. atoms, row[0]], current);
            if (next?.Error < current.Error && next.Amplification <= problem.MaxAmplification)
            {
                best = best?.Error <= next.Error ? best : next;
                continue;
            }

            capped ??= next?.Error < current.Error ? next : null;
            EnqueueFirstPromising(row[1..]);
        }

        return (best ?? capped) is { } chosen
            ? new(chosen.Expansion.Parameters[^1], chosen)
            : rows.SelectMany(row => row).Except(atoms).Select(atom => new WeakChoice(atom, null)).LastOrDefault();

        void EnqueueFirstPromising(ArraySegment<double> row)
        {
            for (; row.Count > 0; row = row[1..])
            {
                if (
                    seen.Add(row[0])
                    && LinearMinimax.Promise(problem, current, row[0]) is var promise
                    && promise < current.Error
                )
                {
                    queue.Enqueue(row, promise);
                    return;
                }
            }
        }
    }

    private static double[] Galloping(double[] row)
    {
        List<double> kept = [];
        for (int i = 0; i < row.Length - 1; i = i < Patience ? i + 1 : 2 * i)
        {
            kept.Add(row[i]);
        }

        return [.. kept, .. row.TakeLast(1)];
    }

    /// <summary>
    /// An error that is flat, as a relative one is before any gain, has one peak at its left end. Atoms that are large
    /// there may gain less than a rounding, so the right end counts too wherever it ties.
    /// </summary>
    private static IEnumerable<double> LargestErrors(Problem problem, Measurement current)
    {
        double least = Peaks.Highest(current.Peaks.Span) * (1 - TieTolerance) - 4 * current.Rounding.OfSum;
        var mesh = problem.Meshes.Fine;
        var end = mesh[mesh.Count - 1];
        return current
            .HighestPeaks(current.Expansion.Terms + 2)
            .Append(end with { Error = end.W * (end.F - current.Expansion.Evaluate(end.Z)) })
            .Where(peak => Math.Abs(peak.Error) >= least)
            .Select(peak => peak.Z)
            .Distinct();
    }
}
