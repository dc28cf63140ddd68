using System.Diagnostics;

namespace RationalPure.Core;

/// <summary>When a run of steps ends.</summary>
/// <param name="Tolerance">The error at which to stop, if any.</param>
/// <param name="TermLimit">The most terms.</param>
internal sealed record StoppingRule(double? Tolerance, int TermLimit = Problem.TermLimit)
{
    /// <summary>Whether to give up on the tolerance once the error has all but stopped falling.</summary>
    public bool StopsWhenStalled { get; init; }

    /// <summary>Whether to give up as soon as the tolerance is out of sight, since a fit that misses it is of no use.</summary>
    public bool StopsWhenOutOfReach { get; init; }

    /// <summary>Whether a run that uses all its terms gives its last state, and not its best.</summary>
    public bool KeepsLast { get; init; }
}

/// <summary>The state that a run ended with, and why it ended.</summary>
internal sealed record FinishedFit(Problem Problem, FitState State, FitStatus Status)
{
    public bool ReachesTolerance => Status == FitStatus.ToleranceReached;
}

/// <summary>Follows a method's states until a <see cref="StoppingRule"/> ends them.</summary>
internal static class FitRun
{
    public static FinishedFit Follow(
        Problem problem,
        IEnumerable<FitState> states,
        StoppingRule rule,
        Action<FitStep>? report = null
    )
    {
        int reported = 0;
        FitState? best = null;
        foreach (var state in states)
        {
            if (state.Terms > reported)
            {
                report?.Invoke(state.History[reported]);
                reported++;
            }

            problem.Target.Checkpoint?.Invoke();

            // OGA's error can rise, and an idle step adds a term for nothing.
            best = best?.Error <= state.Error ? best : state;
            var status = StatusOf(state, rule);
            if (status != FitStatus.Running)
            {
                bool keepsLast = rule.KeepsLast && status == FitStatus.TermLimit;
                return new(problem, keepsLast ? state : best, status);
            }
        }

        throw new UnreachableException("A method's last state has stopped.");
    }

    private static FitStatus StatusOf(FitState state, StoppingRule rule)
    {
        if (state.Error <= rule.Tolerance)
        {
            return FitStatus.ToleranceReached;
        }

        return state.Status switch
        {
            FitStatus.Running when state.Terms >= rule.TermLimit => FitStatus.TermLimit,
            FitStatus.Running when rule.StopsWhenStalled && IsCrawling(state) => FitStatus.NoProgress,
            FitStatus.Running when rule.StopsWhenOutOfReach && IsFading(state, rule.Tolerance ?? 0) =>
                FitStatus.NoProgress,
            _ => state.Status,
        };
    }

    // At this rate, all the terms that are left would not gain three digits.
    private static bool IsCrawling(FitState state) => state.Terms > 10 && state.Error > state.History[^11].Error / 2;

    /// <summary>Whether the last few terms gained at under a third of the run's rate, and too slowly to reach the tolerance.</summary>
    private static bool IsFading(FitState state, double tolerance)
    {
        // Of a thousand generated fits that reach their tolerance, none meets this rule; with 12 terms ahead and 2 behind, one does.
        const int Behind = 3;
        const int Ahead = 16;
        const double WithinReach = 1.2;
        var steps = state.History;
        if (steps.Count <= 10)
        {
            return false;
        }

        double meanRate = Math.Log(steps[0].Error / state.Error) / (steps.Count - 1);
        double rate = Math.Log(steps[^(Behind + 1)].Error / state.Error) / Behind;
        return rate <= meanRate / 3 && state.Error * Math.Exp(-Ahead * rate) > WithinReach * tolerance;
    }
}
