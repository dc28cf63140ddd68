using RationalPure.Core.Costs;

namespace RationalPure.Core.Routes;

/// <summary>A route that is not planned yet, since planning can cost more than running.</summary>
/// <param name="LeastCost">What planning and running it cost at least.</param>
/// <param name="MakeRoute">Given a checkpoint that throws to abandon the work, the route; null if there is none.</param>
internal sealed record Candidate(double LeastCost, Func<Action?, Route?> MakeRoute)
{
    /// <summary>Its class, if it proves accurate.</summary>
    public Tier Tier { get; init; } = Tier.Usual;

    public bool IsDense { get; init; }
}

/// <summary>
/// The routes that are still to be tried. Those that have an acceptable error come cheapest first, and each is planned only when no
/// other can be cheaper. The most accurate of the others comes last. Immutable.
/// </summary>
internal sealed class RouteQueue
{
    private readonly StagedQueue<Entry> entries;
    private readonly double acceptable;

    public RouteQueue(IEnumerable<Candidate> candidates, double acceptable)
    {
        this.acceptable = acceptable;
        entries = new(candidates.Select(candidate => StageOf(new(candidate, null))));
    }

    private RouteQueue(StagedQueue<Entry> entries, double acceptable)
    {
        this.entries = entries;
        this.acceptable = acceptable;
    }

    /// <summary>The queue with the dense route alone, if it has that.</summary>
    public RouteQueue DenseOnly => new(entries.Where(entry => entry.Candidate.IsDense), acceptable);

    /// <summary>The next route and the queue after it; null if no route is left that could beat this error.</summary>
    /// <param name="plan">Plans a candidate, or recalls its route.</param>
    /// <param name="errorToBeat">The error of the result in hand.</param>
    public NextRoute? Next(Func<Candidate, Route?> plan, double errorToBeat = double.PositiveInfinity)
    {
        var left = entries;
        while (left.First?.Step is { Route: null } unplanned)
        {
            var planned = plan(unplanned.Candidate);
            left = left.Then(planned is null ? null : StageOf(unplanned with { Route = planned }));
        }

        if (left.First is not { Step.Route: { } route } first)
        {
            return null;
        }

        if (first.Tier != Tier.FallsShort)
        {
            return new(route, new(left.Then(null), acceptable));
        }

        return route.Error <= errorToBeat ? new(route, new(candidates: [], acceptable)) : null;
    }

    private Stage<Entry> StageOf(Entry entry)
    {
        var (candidate, route) = entry;
        if (route is not null && !(route.Error <= acceptable))
        {
            return new(entry, route.Error, Tier.FallsShort);
        }

        double cost = candidate.Tier == Tier.Preferred ? 0 : Math.Max(candidate.LeastCost, route?.Cost ?? 0);
        return new(entry, cost, candidate.Tier);
    }

    private sealed record Entry(Candidate Candidate, Route? Route);
}

/// <summary>A route, and the queue of those that follow it.</summary>
internal sealed record NextRoute(Route Route, RouteQueue Rest);
