namespace RationalPure.Operators;

/// <summary>Workspaces, as many as threads have used at once. Safe to share between threads.</summary>
internal sealed class Pool<T>(Func<T> create)
{
    private readonly Stack<T> idle = new();

    public T Rent()
    {
        lock (idle)
        {
            if (idle.TryPop(out var workspace))
            {
                return workspace;
            }
        }

        return create();
    }

    public void Return(T workspace)
    {
        lock (idle)
        {
            idle.Push(workspace);
        }
    }
}
