using RationalPure.Core;

namespace RationalPure;

/// <summary>Decides where a run on shared atoms ends, and which of its degrees are worth levelling.</summary>
internal static class SharedRun
{
    // Levelling lowers a least-squares error by less than this factor.
    private const double LevellingGain = 8;

    // The run ends after this many degrees that gain under a twentieth.
    private const int Patience = 6;
    private const double Worthwhile = 0.95;

    public static FitResult[] Fit(Problem[] problems, FitOptions options, IProgress<FitStep>? progress)
    {
        (FitState[] States, Func<FitState[]> Levelled)? best = null;
        var status = FitStatus.NoProgress;
        foreach (var degree in SharedRefinement.Iterate(problems))
        {
            var worst = Worst(degree.States);
            if (worst.Terms > 0)
            {
                progress?.Report(worst.History[^1]);
            }

            if (
                worst.Error <= LevellingGain * options.Tolerance
                && Better(degree) is var levelled
                && Worst(levelled).Error <= options.Tolerance
                && IsWithinCap(levelled)
            )
            {
                return Results(levelled, FitStatus.ToleranceReached);
            }

            bool isCapped = !IsWithinCap(degree.States);
            best =
                best is { } before && (isCapped || !(worst.Error < Worthwhile * Worst(before.States).Error))
                    ? before
                    : degree;
            var kept = Worst(best.Value.States);
            if (
                isCapped
                || worst.Terms >= options.TermLimit
                || worst.Terms >= kept.Terms + Patience
                || kept.Measurement.Rounding.IsAllOf(kept.Error)
            )
            {
                status =
                    isCapped ? FitStatus.AmplificationLimit
                    : worst.Terms >= options.TermLimit ? FitStatus.TermLimit
                    : kept.Stall().Status;
                break;
            }
        }

        return Results(Better(best!.Value), status);

        bool IsWithinCap(FitState[] states) => states.All(state => state.Amplification <= options.MaxAmplification);

        FitState[] Better((FitState[] States, Func<FitState[]> Levelled) degree) =>
            degree.Levelled() is var levelled && IsWithinCap(levelled) ? levelled : degree.States;

        // An atom that one function leaves at 0 stays in its list, so that all lists are the same.
        FitResult[] Results(FitState[] states, FitStatus ending) =>
            [
                .. problems.Zip(states, (problem, state) =>
                    FitResult.Of(problem, Method.Refined, state, ending, keepsIdleAtoms: true)
                ),
            ];
    }

    private static FitState Worst(FitState[] states) => states.MaxBy(state => state.Error)!;
}
