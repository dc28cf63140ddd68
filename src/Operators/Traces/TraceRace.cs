using RationalPure.Core.Routes;

namespace RationalPure.Operators.Traces;

/// <summary>
/// Finds a trace or a diagonal. No route knows its cost at first: a factor's needs an ordering, and that of probes their
/// variance. So each goes in stages, and the one that is cheapest by what is known takes its next.
/// </summary>
internal static class TraceRace
{
    /// <summary>The best attempt, with a shortfall if and only if it misses the tolerance.</summary>
    /// <exception cref="ArgumentException">f is not finite at an eigenvalue, or a solve shows an operator not to be definite.</exception>
    public static TraceAttempt Run(TraceJob job, int seed)
    {
        using var dense = DenseTrace.Stages(job).GetEnumerator();
        using var factors = new FactorRoutes(job).Stages().GetEnumerator();
        using var probes = new ProbeRoutes(job, seed).Stages().GetEnumerator();
        var routes = new PriorityQueue<IEnumerator<Stage>, double>([(dense, 0), (factors, 1), (probes, 2)]);
        TraceAttempt? best = null;
        var move = Move.NextRoute;
        while (move != Move.Done && routes.TryDequeue(out var route, out _))
        {
            if ((move == Move.NextRoute || route == dense) && route.MoveNext())
            {
                routes.Enqueue(route, route.Current.Cost);
                best = Better(best, route.Current.Attempt);
                move = best is null ? move : MoveAfter(best, job);
            }
        }

        return best! with
        {
            Shortfall = ShortfallOf(best, job),
        };
    }

    /// <summary>Among stochastic attempts the latest stands, since picking the least bound would favour those that are too low.</summary>
    private static TraceAttempt? Better(TraceAttempt? best, TraceAttempt? next)
    {
        if (best is null || next is null)
        {
            return best ?? next;
        }

        return (best.IsStochastic && next.IsStochastic) || next.Budget.IsBetterThan(best.Budget) ? next : best;
    }

    /// <summary>Each route tightens itself.</summary>
    private static Move MoveAfter(TraceAttempt attempt, TraceJob job)
    {
        var trial = new Trial(job.Tolerance, job.Tolerance, 0, Transition.MostTightenings, HitIterationLimit: false);
        return Transition.Next(trial, attempt.Budget).Move;
    }

    private static Shortfall? ShortfallOf(TraceAttempt attempt, TraceJob job)
    {
        var budget = attempt.Budget;
        if (budget.Total <= job.Tolerance)
        {
            return null;
        }

        if (budget.Spectrum > 0 && job.Prepared.Job.ReadyPoles is not null)
        {
            return Shortfall.OutsideFit(job.Analysis.Settings.Spectrum!.Value);
        }

        if (!double.IsFinite(budget.ResultNorm))
        {
            return Shortfall.OutOfRange;
        }

        if (budget.LeastReference <= 0 && budget.IsBelowRounding(job.Tolerance))
        {
            return new(ErrorTerm.Rounding, "the result cannot be told from 0; an absolute error asks less");
        }

        return attempt.Shortfall
            ?? Shortfall.Of(budget with { NormBound = 0 }, job.Tolerance, hitIterationLimit: budget.Spectrum > 0);
    }
}
