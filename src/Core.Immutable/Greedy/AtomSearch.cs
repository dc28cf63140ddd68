namespace RationalPure.Core;

/// <summary>How OGA's greedy step looks for the atom that correlates best with the residual. Immutable.</summary>
public sealed record AtomSearch
{
    private AtomSearch(string name, long? seed) => (Name, Seed) = (name, seed);

    /// <summary>Scans the range, then polishes the best peaks. The default: fast, and exact to many digits.</summary>
    public static AtomSearch Scan { get; } = new("scan", null);

    /// <summary>Tries every point of a grid: 100,000 poles evenly spaced in √−p, or 10,000 other atoms.</summary>
    public static AtomSearch Grid { get; } = new("grid", null);

    internal string Name { get; }

    internal long? Seed { get; }

    /// <summary>The paper's particle swarm. One seed always gives one result.</summary>
    public static AtomSearch Swarm(long seed) => new("swarm", seed);

    /// <summary>The name, and a swarm's seed.</summary>
    public override string ToString() => Seed is null ? Name : $"{Name} {Format.Of(Seed.Value)}";
}
