using System.Numerics;
using System.Runtime.CompilerServices;
using RationalPure.Operators.Lanes;

namespace RationalPure.Operators.Direct;

/// <summary>
/// Ng and Peyton's left-looking supernodal factorisation, on all cores. Runs of panels are claimed in an order in which
/// each needs only earlier ones, so a panel waits only for a thread that is running, and a full thread pool cannot hang it.
/// </summary>
internal sealed class Factorisation
{
    private readonly CholeskyPattern pattern;
    private readonly PencilSum sum;
    private readonly SolveMonitor monitor;
    private readonly LaneArray<Vector<double>> entries;
    private readonly PanelRun[] runs;
    private readonly bool[] isFinished;
    private readonly Pool<PanelWorker> workers;
    private readonly int callersThread = Environment.CurrentManagedThreadId;
    private long finishedVectors;
    private volatile bool isStopped;

    private Factorisation(
        CholeskyPattern pattern,
        PencilSum sum,
        LaneArray<Vector<double>> entries,
        SolveMonitor monitor
    )
    {
        this.pattern = pattern;
        this.sum = sum;
        this.monitor = monitor;
        this.entries = entries;
        runs = [.. pattern.Schedule.Subtrees, .. pattern.Schedule.Top];
        workers = new(() => new(pattern, entries));
        isFinished = new bool[pattern.Panels.Length];
    }

    /// <summary>Writes the factor of a matrix over these entries, and reports the share that is left. Null if a pivot is not positive.</summary>
    public static SupernodalFactor? Run(
        CholeskyPattern pattern,
        PencilSum sum,
        LaneArray<Vector<double>> entries,
        SolveMonitor monitor
    )
    {
        var work = new Factorisation(pattern, sum, entries, monitor.Begin("factoring"));
        WorkerPool.For(work.runs.Length, work.RunOrStop, CancellationToken.None);
        return work.isStopped ? null : new(pattern, sum.Shift, entries);
    }

    private void RunOrStop(int index)
    {
        try
        {
            using var worker = workers.Borrow();
            var (start, end) = runs[index];
            for (int panel = start; panel < end && !isStopped; panel++)
            {
                FactorPanel(panel, worker.Value);
            }
            long finished = Interlocked.Add(
                ref finishedVectors,
                pattern.Panels[end - 1].End - pattern.Panels[start].Offset
            );
            if (Environment.CurrentManagedThreadId == callersThread && !isStopped)
            {
                monitor.Step(index + 1, 1 - (double)finished / entries.Length);
            }
        }
        catch
        {
            // Other threads may be waiting for these panels.
            isStopped = true;
            throw;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FactorPanel(int index, PanelWorker worker)
    {
        ref readonly var panel = ref pattern.Panels[index];
        worker.Assemble(panel, sum);
        foreach (ref readonly var update in pattern.UpdatesOf(index))
        {
            monitor.Cancellation.ThrowIfCancellationRequested();
            if (!Volatile.Read(ref isFinished[update.Source]) && !WaitFor(update.Source))
            {
                return;
            }

            worker.Subtract(update, panel);
        }

        if (worker.Factor(panel))
        {
            Volatile.Write(ref isFinished[index], true);
        }
        else
        {
            isStopped = true;
        }
    }

    /// <summary>False if the work has stopped.</summary>
    private bool WaitFor(int panel)
    {
        for (var wait = default(SpinWait); !isStopped && !Volatile.Read(ref isFinished[panel]); )
        {
            wait.SpinOnce(sleep1Threshold: -1);
        }

        return !isStopped;
    }
}
