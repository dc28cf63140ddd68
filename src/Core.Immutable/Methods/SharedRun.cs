namespace RationalPure.Core;

/// <summary>Decides where a run on shared atoms ends, and which of its degrees are worth levelling.</summary>
internal static class SharedRun
{
    // Levelling lowers a least-squares error by less than this factor.
    private const double LevellingGain = 8;

    // The run ends after this many degrees that gain under a twentieth.
    private const int Patience = 6;
    private const double Worthwhile = 0.95;

    public static FinishedFit[] Fit(Problem[] problems, StoppingRule rule, Action<FitStep>? report)
    {
        (FitState[] States, Func<FitState[]> Levelled)? best = null;
        var status = FitStatus.NoProgress;
        foreach (var degree in SharedRefinement.Iterate(problems))
        {
            var worst = Worst(degree.States);
            if (worst.Terms > 0)
            {
                report?.Invoke(worst.History[^1]);
            }

            if (
                worst.Error <= LevellingGain * rule.Tolerance
                && Better(degree) is var levelled
                && Worst(levelled).Error <= rule.Tolerance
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
                || worst.Terms >= rule.TermLimit
                || worst.Terms >= kept.Terms + Patience
                || kept.Measurement.Rounding.IsAllOf(kept.Error)
            )
            {
                status =
                    isCapped ? FitStatus.AmplificationLimit
                    : worst.Terms >= rule.TermLimit ? FitStatus.TermLimit
                    : kept.Stall().Status;
                break;
            }
        }

        return Results(Better(best!.Value), status);

        bool IsWithinCap(FitState[] states) => states.All(state => state.Amplification <= problems[0].MaxAmplification);

        FitState[] Better((FitState[] States, Func<FitState[]> Levelled) degree) =>
            degree.Levelled() is var levelled && IsWithinCap(levelled) ? levelled : degree.States;

        FinishedFit[] Results(FitState[] states, FitStatus ending) =>
            [.. problems.Zip(states, (problem, state) => new FinishedFit(problem, state, ending))];
    }

    private static FitState Worst(FitState[] states) => states.MaxBy(state => state.Error)!;
}
