using System.Collections.Immutable;

namespace RationalPure.Core.Routes;

/// <summary>A route that is not planned yet, since planning can cost more than running.</summary>
/// <param name="LeastCost">What planning and running it cost at least.</param>
/// <param name="Plan">Given a checkpoint that throws to abandon the work, the route; null if there is none.</param>
internal sealed record Candidate(double LeastCost, Func<Action?, Route?> Plan)
{
    /// <summary>Whether it goes before all others, at any cost, if it is accurate.</summary>
    public bool IsPreferred { get; init; }

    public bool IsDense { get; init; }
}

/// <summary>
/// The routes that are still to be tried. Those that reach the aim come cheapest first, and each is planned only when no
/// other can be cheaper. The most accurate of the others comes last. Immutable.
/// </summary>
internal sealed class RouteQueue
{
    private readonly ImmutableList<Entry> entries;
    private readonly double aim;

    public RouteQueue(IEnumerable<Candidate> candidates, double aim)
        : this([.. candidates.Select(candidate => new Entry(candidate, null))], aim) { }

    private RouteQueue(ImmutableList<Entry> entries, double aim)
    {
        this.entries = entries;
        this.aim = aim;
    }

    /// <summary>The queue with the dense route alone, if it has that.</summary>
    public RouteQueue DenseOnly => new(entries.RemoveAll(entry => !entry.Candidate.IsDense), aim);

    /// <summary>The next route and the queue after it; null if no route is left that could beat this error.</summary>
    /// <param name="plan">Plans a candidate, or recalls its route.</param>
    /// <param name="errorToBeat">The error of the result in hand.</param>
    public NextRoute? Next(Func<Candidate, Route?> plan, double errorToBeat = double.PositiveInfinity)
    {
        var left = entries;
        while (left.MinBy(Rank) is { } first)
        {
            if (first.Route is null)
            {
                var planned = plan(first.Candidate);
                left = planned is null ? left.Remove(first) : left.Replace(first, first with { Route = planned });
            }
            else if (first.Route.Error <= aim)
            {
                return new(first.Route, new(left.Remove(first), aim));
            }
            else
            {
                return first.Route.Error <= errorToBeat ? new(first.Route, new(left.Clear(), aim)) : null;
            }
        }

        return null;
    }

    private (bool FallsShort, double Order) Rank(Entry entry)
    {
        if (entry.Route is { } route && !(route.Error <= aim))
        {
            return (true, route.Error);
        }

        double cost = Math.Max(entry.Candidate.LeastCost, entry.Route?.Cost ?? 0);
        return (false, entry.Candidate.IsPreferred ? 0 : cost);
    }

    private sealed record Entry(Candidate Candidate, Route? Route);
}

/// <summary>A route, and the queue of those that follow it.</summary>
internal sealed record NextRoute(Route Route, RouteQueue Rest);
