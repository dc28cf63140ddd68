using RationalPure.Core.Refinement;

namespace RationalPure.Core;

/// <summary>
/// Adds a pole, then moves all of them toward the best approximation with negative poles. The error never rises.
/// </summary>
public static class Refined
{
    // A degenerate rung gains nothing where the next one does; this many in a row end the run.
    private const int MostIdleSteps = 2;

    // Near rounding level a smaller gain than this is luck, and not worth a pole.
    private const double WorthwhileNearRounding = 0.95;

    // Within this many roundings of f, the rung after an idle one will gain nothing either.
    private const double Hopeless = 1000;

    /// <summary>Adds one pole and refines. The poles of the new state run from the farthest to the nearest.</summary>
    /// <exception cref="ArgumentException">The problem's dictionary is not poles.</exception>
    public static FitState Step(Problem problem, FitState state)
    {
        RequirePoles(problem);
        if (!FitState.CanStep(problem, state))
        {
            return state;
        }

        var space = new PoleSpace(problem, state.Terms + 1);
        var ladder = state.PoleHistory
            ?? new PoleHistory(new(space.PositionsOf(state.Expansion.Parameters)), null, null);
        var rung = new NextDegreeSearch(problem, space, state.Measurement);
        rung.Climb(ladder);
        var rivals = rung.Race(ladder.GreedyCandidates, state.Terms + 1);
        if (rung.Best is { } next)
        {
            double[] positions = space.PositionsOf(next.Expansion.Parameters);
            var climbed = new PoleHistory(new(positions), ladder.Top, rivals);
            double newest = next.Expansion.Parameters[^(ladder.FarthestFromTop(positions) + 1)];
            if (next.Error < state.Error * (state.IsNearRounding ? WorthwhileNearRounding : 1))
            {
                return state.Advance(problem, next, newest) with { PoleHistory = climbed };
            }

            if (
                state.IdleSteps < MostIdleSteps
                && state.Error > Hopeless * state.Measurement.RoundingOfTarget
                && !rung.IsCapped
            )
            {
                return state.Idle(problem, newest) with { PoleHistory = climbed };
            }
        }

        return rung.IsCapped ? state.Stop(FitStatus.AmplificationLimit) : state.Stall();
    }

    /// <inheritdoc cref="Oga.Iterate"/>
    public static IEnumerable<FitState> Iterate(Problem problem)
    {
        RequirePoles(problem);
        return FitState.Unfold(problem, state => Step(problem, state));
    }

    private static void RequirePoles(Problem problem)
    {
        ArgumentNullException.ThrowIfNull(problem);
        if (!problem.Dictionary.IsPoles)
        {
            throw new ArgumentException(
                $"The refined method moves poles only: for the '{problem.Dictionary.Name}' dictionary use OGA, improved OGA or WCGA.",
                nameof(problem)
            );
        }
    }
}
