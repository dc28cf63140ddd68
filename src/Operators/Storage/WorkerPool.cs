using System.Runtime.ExceptionServices;

namespace RationalPure.Operators;

/// <summary>
/// Runs numbered pieces of work on all cores without allocating, which <see cref="Parallel"/> cannot. It serves one
/// caller at a time, and the work must not throw.
/// </summary>
internal sealed class WorkerPool : IThreadPoolWorkItem
{
    private readonly Lock gate = new();
    private Action<int>? work;
    private int next;
    private int count;
    private int unfinished;

    public void Run(int pieces, Action<int> piece)
    {
        lock (gate)
        {
            (work, next, count, unfinished) = (piece, 0, pieces, pieces);
        }

        for (int helper = 1; helper < Math.Min(pieces, Environment.ProcessorCount); helper++)
        {
            ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
        }

        Execute();
        for (var wait = default(SpinWait); Volatile.Read(ref unfinished) > 0; )
        {
            wait.SpinOnce(sleep1Threshold: -1);
        }
    }

    public void Execute()
    {
        while (Claim() is ({ } claimed, int piece))
        {
            claimed(piece);
            Interlocked.Decrement(ref unfinished);
        }
    }

    /// <summary>A parallel loop that passes on the first fault as it was thrown.</summary>
    public static void For(int count, Action<int> work, CancellationToken cancellation)
    {
        // A caller's own operator is promised the caller's thread.
        if (count == 1)
        {
            cancellation.ThrowIfCancellationRequested();
            work(0);
            return;
        }

        try
        {
            Parallel.For(
                0,
                count,
                new() { MaxDegreeOfParallelism = Environment.ProcessorCount, CancellationToken = cancellation },
                work
            );
        }
        catch (AggregateException faults)
        {
            ExceptionDispatchInfo.Throw(faults.InnerExceptions[0]);
        }
    }

    private (Action<int>? Work, int Piece) Claim()
    {
        lock (gate)
        {
            return next < count ? (work, next++) : default;
        }
    }
}
