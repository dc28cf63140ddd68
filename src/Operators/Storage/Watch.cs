namespace RationalPure.Operators;

/// <summary>When to give up on long work, and whom to tell of it.</summary>
internal sealed record Watch(int MaxIterations, CancellationToken Cancellation)
{
    public IProgress<SolveProgress>? Progress { get; init; }

    private string Phase { get; init; } = "";

    /// <summary>The watch of an inner solve, which would only confuse a report.</summary>
    public Watch Quiet => this with { Progress = null };

    public Watch Begin(string phase)
    {
        var watch = this with { Phase = phase };
        watch.Step(0, 1);
        return watch;
    }

    public Watch AtMost(int iterations) => this with { MaxIterations = Math.Min(MaxIterations, iterations) };

    public void Step(int iteration, double residual)
    {
        Progress?.Report(new(Phase, iteration, residual));
        Cancellation.ThrowIfCancellationRequested();
    }
}
