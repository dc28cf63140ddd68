using RationalPure.Core.Measuring;
using RationalPure.Core.Refinement;

namespace RationalPure.Core;

/// <summary>
/// Adds a pole, then moves all of them toward the best approximation with negative poles. The error never rises.
/// </summary>
public static class Refined
{
    // A fit can be the best for several degrees in a row, after which the error falls again.
    private const int MostIdleSteps = 5;

    // Near rounding level a smaller gain than this is luck, and not worth a pole.
    private const double WorthwhileNearRounding = 0.95;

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
        var history = state.PoleHistory ?? new PoleHistory(new(space.PositionsOf(state.Expansion.Parameters)), null);
        var search = new NextDegreeSearch(problem, space, state.Measurement);
        search.Run(history);

        var greedy = state.GreedyCandidates;
        if (!search.IsProvedBest && GreedyCandidates.CouldWin(problem, state, search.HasGainedWell))
        {
            greedy = (greedy ?? GreedyCandidates.Start(problem)).CatchUp(problem, state.Terms + 1);
            search.Consider(greedy.BestWith(state.Terms + 1));
        }

        if (search.Best is not { } next || !(Gains(state, next) || (MayIdle(state) && !search.IsCapped)))
        {
            return search.IsCapped ? state.Stop(FitStatus.AmplificationLimit) : state.Stall();
        }

        double[] positions = space.PositionsOf(next.Expansion.Parameters);
        double newest = next.Expansion.Parameters[^(history.Newest(positions) + 1)];
        return (
            Gains(state, next)
                ? state.Advance(problem, next, newest, nameof(Refined))
                : state.Idle(problem, newest, nameof(Refined))
        ) with
        {
            PoleHistory = new(new(positions), history.Last),
            GreedyCandidates = greedy,
        };
    }

    /// <inheritdoc cref="Oga.Iterate"/>
    public static IEnumerable<FitState> Iterate(Problem problem)
    {
        RequirePoles(problem);
        return FitState.Unfold(problem, state => Step(problem, state));
    }

    private static bool Gains(FitState state, Measurement next) =>
        next.Error < state.Error * (state.IsNearRounding ? WorthwhileNearRounding : 1);

    private static bool MayIdle(FitState state) =>
        state.IdleSteps < MostIdleSteps && !state.Measurement.Rounding.LeavesNoRoom(state.Error);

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
