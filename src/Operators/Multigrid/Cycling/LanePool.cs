namespace RationalPure.Operators.Multigrid;

/// <summary>A hierarchy, and the vectors of as many threads as have used it at once.</summary>
internal sealed class LanePool(Hierarchy hierarchy)
{
    private readonly Stack<LaneSystems> idle = new();

    public Hierarchy Hierarchy => hierarchy;

    public Contractions Contractions => field ??= new(this);

    public Workspace Borrow()
    {
        lock (idle)
        {
            return new(this, idle.TryPop(out var systems) ? systems : new(hierarchy));
        }
    }

    public readonly record struct Workspace(LanePool Pool, LaneSystems Systems) : IDisposable
    {
        public void Dispose()
        {
            lock (Pool.idle)
            {
                Pool.idle.Push(Systems);
            }
        }
    }
}
