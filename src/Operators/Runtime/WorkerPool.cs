using System.Runtime.ExceptionServices;

namespace RationalPure.Operators;

/// <summary>
/// Runs numbered pieces of work on all cores, claimed in their order. Unlike <see cref="Parallel"/> it allocates nothing,
/// and never waits for a thread that has not started, so a full thread pool cannot hang it. A single piece runs on the
/// caller's thread. It serves one caller at a time, and the work must not throw.
/// </summary>
internal sealed class WorkerPool : IThreadPoolWorkItem
{
    // A wait of this many spins, some milliseconds, is for a long piece, and may as well leave the core to others.
    private const int SpinsBeforeSleep = 5000;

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
            wait.SpinOnce(SpinsBeforeSleep);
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

    /// <summary>The same for work that may throw. The first fault is passed on as it was thrown, and later pieces are skipped.</summary>
    public static void For(int count, Action<int> work, CancellationToken cancellation)
    {
        ExceptionDispatchInfo? fault = null;
        new WorkerPool().Run(count, piece =>
        {
            try
            {
                cancellation.ThrowIfCancellationRequested();
                if (fault is null)
                {
                    work(piece);
                }
            }
            catch (Exception thrown)
            {
                Interlocked.CompareExchange(ref fault, ExceptionDispatchInfo.Capture(thrown), null);
            }
        });
        fault?.Throw();
    }

    private (Action<int>? Work, int Piece) Claim()
    {
        lock (gate)
        {
            return next < count ? (work, next++) : default;
        }
    }
}
