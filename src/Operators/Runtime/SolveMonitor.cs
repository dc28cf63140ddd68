namespace RationalPure.Operators;

/// <summary>When to give up on long work, and whom to tell of it.</summary>
internal sealed record SolveMonitor(int MaxIterations, CancellationToken Cancellation)
{
    public static SolveMonitor Unlimited { get; } = new(int.MaxValue, default);

    /// <summary>One that stops only when it is cancelled.</summary>
    public static SolveMonitor Until(CancellationToken cancellation) => new(int.MaxValue, cancellation);

    /// <summary>Throws if the work is cancelled; null if it cannot be. The pure core takes this in place of a token.</summary>
    public Action? Checkpoint => Cancellation.CanBeCanceled ? Cancellation.ThrowIfCancellationRequested : null;

    public IProgress<SolveProgress>? Progress { get; init; }

    private string Phase { get; init; } = "";

    /// <summary>The monitor of an inner solve, which would only confuse a report.</summary>
    public SolveMonitor Quiet => this with { Progress = null };

    /// <summary>The monitor of a phase that is under way.</summary>
    public SolveMonitor In(string phase) => this with { Phase = phase };

    public SolveMonitor Begin(string phase)
    {
        var monitor = In(phase);
        monitor.Step(0, 1);
        return monitor;
    }

    public SolveMonitor AtMost(int iterations) => this with { MaxIterations = Math.Min(MaxIterations, iterations) };

    public void Step(int iteration, double residual)
    {
        Progress?.Report(new(Phase, iteration, residual));
        Cancellation.ThrowIfCancellationRequested();
    }
}
