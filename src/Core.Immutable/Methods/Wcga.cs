using RationalPure.Core.Greedy;
using RationalPure.Core.Linear;
using RationalPure.Core.Measuring;

namespace RationalPure.Core;

/// <summary>The weak Chebyshev greedy algorithm in the uniform norm. The error never rises.</summary>
public static class Wcga
{
    // Peaks this near the highest are ties that a best approximation has levelled.
    private const double TieTolerance = 1e-5;

    // The weakness falls with every step, so a step without gain can be followed by one with; this many in a row end
    // the run.
    private const int MostIdleSteps = 2;

    // In noise most candidates fail, and close neighbours fail alike.
    private const int DivisionsInNoise = 8;

    /// <summary>The greedy step: the atom that <see cref="Step"/> would add, or null if it would stop.</summary>
    public static double? ChooseAtom(Problem problem, FitState state, WeakSearch? search = null) =>
        Step(problem, state, search) is var next && next.Terms > state.Terms ? next.History[^1].Parameter : null;

    /// <summary>
    /// For each point of largest error, takes the first admissible atom that lowers the error; keeps the best of these.
    /// </summary>
    /// <exception cref="ArgumentException">The weakness of this step is not in (0, 1].</exception>
    public static FitState Step(Problem problem, FitState state, WeakSearch? search = null)
    {
        if (!FitState.CanStep(problem, state))
        {
            return state;
        }

        search ??= WeakSearch.Default;
        double weakness = search.Weakness(state.Terms + 1);
        if (weakness is not (> 0 and <= 1))
        {
            throw new ArgumentException(
                $"The weakness of step {state.Terms + 1} is {Format.Of(weakness)}: it must lie in (0, 1].",
                nameof(search)
            );
        }

        int divisions = state.IsDeepInNoise ? Math.Min(search.Divisions, DivisionsInNoise) : search.Divisions;
        Measurement? best = null;
        double? lastTried = null;
        bool capped = false;
        var tried = new Dictionary<double, Measurement?>();
        foreach (var peak in LargestErrors(state))
        {
            foreach (double atom in WeakCandidates.At(problem, peak.Z, weakness, divisions))
            {
                if (!tried.TryGetValue(atom, out var next))
                {
                    next = tried[atom] = LinearMinimax.Solve(
                        problem,
                        [.. state.Expansion.Parameters, atom],
                        toBeat: state.Error
                    );
                }

                lastTried = state.Expansion.Parameters.Contains(atom) ? lastTried : atom;
                capped |= next?.Error < state.Error && next.Amplification > problem.MaxAmplification;
                if (next?.Error < state.Error && next.Amplification <= problem.MaxAmplification)
                {
                    best = best?.Error <= next.Error ? best : next;
                    break;
                }
            }
        }

        return best is not null ? state.Advance(problem, best, best.Expansion.Parameters[^1])
            : capped ? state.Stop(FitStatus.AmplificationLimit)
            : lastTried is { } idle && state.IdleSteps < MostIdleSteps && !state.IsNearRounding
                ? state.Idle(problem, idle)
            : state.Stall();
    }

    /// <inheritdoc cref="Oga.Iterate"/>
    public static IEnumerable<FitState> Iterate(Problem problem, WeakSearch? search = null) =>
        FitState.Unfold(problem, state => Step(problem, state, search));

    private static IEnumerable<Node> LargestErrors(FitState state)
    {
        var measured = state.Measurement;
        double least = Peaks.Highest(measured.Peaks.Span) * (1 - TieTolerance) - 4 * measured.Rounding;
        return measured.HighestPeaks(state.Terms + 2).Where(peak => Math.Abs(peak.Error) >= least);
    }
}
