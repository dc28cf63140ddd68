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

    /// <summary>
    /// For each point of largest error, the first admissible atom that lowers the error; then the best of these. One
    /// that passes the cap on amplification is a last resort. Null if every candidate is in use.
    /// </summary>
    public static WeakChoice? Find(Problem problem, Measurement current, double weakness, int divisions)
    {
        var (atoms, tried) = (current.Expansion.Parameters, new Dictionary<double, Measurement?>());
        double[][] candidates =
        [
            .. LargestErrors(current).Select(peak => WeakCandidates.At(problem, peak.Z, weakness, divisions).ToArray()),
        ];
        var best = candidates
            .Select(row => row.Select(Lowered).FirstOrDefault(next => next?.Amplification <= problem.MaxAmplification))
            .MinBy(next => next?.Error)
            ?? tried.Values.FirstOrDefault(next => next is not null);
        return best is not null
            ? new(best.Expansion.Parameters[^1], best)
            : candidates
                .SelectMany(row => row)
                .Where(atom => !atoms.Contains(atom))
                .Select(atom => new WeakChoice(atom, null))
                .LastOrDefault();

        Measurement? Lowered(double atom)
        {
            if (!tried.TryGetValue(atom, out var next))
            {
                next = LinearMinimax.Solve(problem, [.. atoms, atom], toBeat: current.Error);
                tried[atom] = next = next?.Error < current.Error ? next : null;
            }

            return next;
        }
    }

    private static IEnumerable<Node> LargestErrors(Measurement current)
    {
        double least = Peaks.Highest(current.Peaks.Span) * (1 - TieTolerance) - 4 * current.Rounding.OfSum;
        return current.HighestPeaks(current.Expansion.Terms + 2).Where(peak => Math.Abs(peak.Error) >= least);
    }
}
