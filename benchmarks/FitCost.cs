using System.Diagnostics;

namespace Benchmarks;

/// <summary>The time and allocation of one fit.</summary>
internal sealed record FitCost(double Milliseconds, long Bytes)
{
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(2);

    /// <summary>
    /// The warm median for each number of poles. They take turns, so that a drift in the machine's speed leaves their
    /// ratios alone.
    /// </summary>
    public static FitCost[] Medians(FitCase problem, params int[] poles)
    {
        const int Rounds = 31;
        for (var clock = Stopwatch.StartNew(); clock.Elapsed < WarmUp; )
        {
            _ = Round();
        }

        FitCost[][] rounds = [.. Enumerable.Range(0, Rounds).Select(_ => Round())];
        return
        [
            .. poles.Select(
                (_, k) => rounds.Select(round => round[k]).OrderBy(cost => cost.Milliseconds).ElementAt(Rounds / 2)
            ),
        ];

        FitCost[] Round() => Array.ConvertAll(poles, count => Of(problem, count));
    }

    public override string ToString() => $"{Milliseconds:F1} ms, {Bytes / 1e6:F2} MB";

    private static FitCost Of(FitCase problem, int poles)
    {
        long bytes = GC.GetAllocatedBytesForCurrentThread(),
            start = Stopwatch.GetTimestamp();
        problem.Fit(poles);
        return new(Stopwatch.GetElapsedTime(start).TotalMilliseconds, GC.GetAllocatedBytesForCurrentThread() - bytes);
    }
}
