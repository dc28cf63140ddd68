using RationalPure.Core.Measuring;
using RationalPure.Core.Refinement;

namespace RationalPure.Core;

/// <summary>
/// Adds an atom, then moves all of them toward the best approximation from the dictionary. The error never rises.
/// </summary>
public static class Refined
{
    // A fit can be the best for several degrees in a row, after which the error falls again.
    private const int MostIdleSteps = 5;

    // Near rounding level a smaller gain than this is luck, and not worth an atom.
    private const double WorthwhileNearRounding = 0.95;

    /// <summary>Adds one atom and refines. Poles then run from the farthest to the nearest, and rates from the slowest.</summary>
    public static FitState Step(Problem problem, FitState state)
    {
        if (!FitState.CanStep(problem, state))
        {
            return state;
        }

        var space = AtomSpace.Of(problem, state.Terms + 1);
        var history = state.PositionHistory
            ?? new PositionHistory(new(space.PositionsOf(state.Expansion.Parameters)), null);
        var search = new NextDegreeSearch(problem, space, state.Measurement);
        search.Run(history);

        var greedy = state.GreedyCandidates;
        if (!search.IsProvedBest && GreedyCandidates.CouldWin(problem, state, search.HasGainedWell))
        {
            greedy = (greedy ?? GreedyCandidates.Start(problem)).CatchUp(problem, state.Terms + 1);
            search.Consider(greedy.BestIn(space));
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
            PositionHistory = new(new(positions), history.Last),
            GreedyCandidates = greedy,
        };
    }

    /// <inheritdoc cref="Oga.Iterate"/>
    public static IEnumerable<FitState> Iterate(Problem problem)
    {
        ArgumentNullException.ThrowIfNull(problem);
        return FitState.Unfold(problem, state => Step(problem, state));
    }

    private static bool Gains(FitState state, Measurement next) =>
        next.Error < state.Error * (state.IsNearRounding ? WorthwhileNearRounding : 1);

    private static bool MayIdle(FitState state) =>
        state.IdleSteps < MostIdleSteps && !state.Measurement.Rounding.LeavesNoRoom(state.Error);
}
