namespace RationalPure.Core.Routes;

/// <summary>What to do after a run.</summary>
internal enum Move
{
    /// <summary>The tolerance is met.</summary>
    Done,

    /// <summary>Run the same route again, for a shorter result.</summary>
    Tighten,

    /// <summary>Take the next route.</summary>
    NextRoute,

    /// <summary>Take the dense route if there is one, since no other can lower the largest term.</summary>
    Decompose,

    /// <summary>No route can lower the largest term.</summary>
    Stop,
}

/// <summary>One run of a route, for one function and one vector.</summary>
/// <param name="Tolerance">The error that is asked for.</param>
/// <param name="Aim">The error that the route aimed at, which is larger if the tolerance is out of its reach.</param>
/// <param name="AssumedSize">The length of the result for which it shared out that error.</param>
/// <param name="Tightenings">How often it has run before.</param>
/// <param name="HitIterationLimit">Whether a solve or a series was cut short.</param>
internal sealed record Trial(double Tolerance, double Aim, double AssumedSize, int Tightenings, bool HitIterationLimit)
{
    /// <summary>The move in place of the next route, where f's own noise would stop that one too.</summary>
    public Move? AtNoise { get; init; }
}

/// <summary>A move, and for <see cref="Move.Tighten"/> the length of the result to assume next.</summary>
internal sealed record Decision(Move Move, double? Size = null);

/// <summary>The one rule by which an application goes on or ends.</summary>
internal static class Transition
{
    public const int MostTightenings = 3;

    // A result with no correct digit gives only an upper bound on its length, so the next try goes this far below.
    private const double BlindStep = 1e-4;

    // A size must fall by at least this much to change what a route does.
    private const double WorthwhileStep = 0.9;

    public static Decision Next(Trial trial, ErrorBudget budget)
    {
        if (budget.Total <= trial.Tolerance)
        {
            return new(Move.Done);
        }

        if (trial.HitIterationLimit)
        {
            return new(Move.Stop);
        }

        if (trial.Tightenings < MostTightenings && TighterSize(trial, budget) is { } size)
        {
            return new(Move.Tighten, size);
        }

        return budget.LargestTerm switch
        {
            ErrorTerm.Spectrum or ErrorTerm.InputChanges => new(Move.Stop),
            ErrorTerm.NullSpace => new(Move.Decompose),
            _ when budget.IsBelowRounding(trial.Tolerance) => new(Move.Stop),
            ErrorTerm.Approximation when trial.AtNoise is { } move => new(move),
            _ => new(Move.NextRoute),
        };
    }

    /// <summary>
    /// The same rule for work that is set by an accuracy, and not by the size of its result: the factor by which that
    /// accuracy must fall for the error to reach the aim. Null if it need not, or if that would not help.
    /// </summary>
    public static double? TighteningFactor(ErrorBudget budget, double tolerance, double aim, int tightenings)
    {
        double assumedSize = (budget.Distance - budget.Floor) / aim;
        return Next(new(tolerance, aim, assumedSize, tightenings, HitIterationLimit: false), budget).Size / assumedSize;
    }

    /// <summary>The length to assume so that the terms which can fall fit beside those which cannot; null if none helps.</summary>
    private static double? TighterSize(Trial trial, ErrorBudget budget)
    {
        bool isKnown = budget.ReferenceNorm is not null || budget.Distance < budget.ResultNorm / 2;
        double size = isKnown ? budget.LeastReference : BlindStep * (budget.ResultNorm + budget.Distance);
        double allowed = (trial.Aim - budget.RelativeApproximation) * size;
        if (budget.Floor < allowed)
        {
            size *= 1 - budget.Floor / allowed;
        }
        else if (!(budget.Floor < budget.Distance / 4))
        {
            return null;
        }

        return size > 0 && size < WorthwhileStep * trial.AssumedSize ? size : null;
    }
}
