namespace RationalPure.Operators;

/// <summary>Workspaces, as many as threads have used at once. Safe to share between threads.</summary>
internal sealed class Pool<T>(Func<T> create)
{
    private readonly Stack<T> idle = new();

    /// <summary>A workspace that is the caller's until the loan is disposed of.</summary>
    public Loan Borrow()
    {
        lock (idle)
        {
            if (idle.TryPop(out var workspace))
            {
                return new(this, workspace);
            }
        }

        return new(this, create());
    }

    public readonly struct Loan(Pool<T> pool, T value) : IDisposable
    {
        public T Value => value;

        public void Dispose()
        {
            lock (pool.idle)
            {
                pool.idle.Push(value);
            }
        }
    }
}
