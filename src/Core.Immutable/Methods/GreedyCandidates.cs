using RationalPure.Core.Refinement;

namespace RationalPure.Core;

/// <summary>
/// Improved OGA and WCGA, run beside the refinement. Their results are candidates, so it does not lose to them where
/// its own search is weak: among poles piled up at the end of a range, or on noise.
/// </summary>
internal sealed record GreedyCandidates(FitState ImprovedOga, FitState Wcga)
{
    public int Terms => Math.Max(ImprovedOga.Terms, Wcga.Terms);

    public double Error => Math.Min(ImprovedOga.Error, Wcga.Error);

    /// <summary>
    /// The greedy methods trail by orders of magnitude, except in a caller's range or where noise or a kink holds every
    /// method up.
    /// </summary>
    public static bool CouldWin(Problem problem, FitState state, bool hasGainedWell)
    {
        const double Crude = 1e-3,
            Near = 3;
        bool isHeldUp =
            !hasGainedWell && (problem.Target.IsDiscrete || state.Error > Crude * problem.Meshes.WeightedSize);
        return !problem.HasPositiveCoefficients
            && (
                problem.Dictionary.Range is not null
                || isHeldUp
                || (state.GreedyCandidates is { } last && last.Terms == state.Terms && last.Error < Near * state.Error)
            );
    }

    public static GreedyCandidates Start(Problem problem)
    {
        var start = FitState.Start(problem);
        return new GreedyCandidates(start, start);
    }

    /// <summary>The better of the two, with its atoms in the order of refinement, if it has as many as the space.</summary>
    public Expansion? BestIn(AtomSpace space)
    {
        if (
            ((FitState[])[ImprovedOga, Wcga])
                .Where(state => state.Terms == space.Count)
                .MinBy(state => state.Error)
                ?.Expansion
            is not { } best
        )
        {
            return null;
        }

        var terms = best
            .Parameters.Zip(best.Coefficients)
            .OrderByDescending(term => space.PositionOf(term.First))
            .ToArray();
        return new(
            best.Dictionary,
            best.Constant,
            [.. terms.Select(term => term.First)],
            [.. terms.Select(term => term.Second)]
        );
    }

    public GreedyCandidates CatchUp(Problem problem, int terms)
    {
        return new(
            Advance(ImprovedOga, state => Core.ImprovedOga.Step(problem, state)),
            Advance(Wcga, state => Core.Wcga.Step(problem, state))
        );

        FitState Advance(FitState state, Func<FitState, FitState> step)
        {
            while (state.Terms < terms && state.Status == FitStatus.Running)
            {
                state = step(state);
            }

            return state;
        }
    }
}
