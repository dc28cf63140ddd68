using System.Diagnostics;

namespace Benchmarks;

/// <summary>
/// Our side of <c>compare.py</c>: each case's name, poles, error and median warm time in milliseconds.
/// </summary>
internal static class Comparison
{
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(2);

    public static void Run()
    {
        foreach (var problem in (FitCase[])[FitCase.Example1, FitCase.Example2, FitCase.Interface, FitCase.Exponential])
        {
            for (var clock = Stopwatch.StartNew(); clock.Elapsed < WarmUp; )
            {
                problem.Fit(problem.Poles);
            }

            double[] times = [.. Enumerable.Range(0, 21).Select(_ => Time(problem)).Order()];
            Console.WriteLine(
                $"{problem.Name} {problem.Poles} {problem.Fit(problem.Poles).Error} {times[times.Length / 2]}"
            );
        }
    }

    private static double Time(FitCase problem)
    {
        var clock = Stopwatch.StartNew();
        problem.Fit(problem.Poles);
        return clock.Elapsed.TotalMilliseconds;
    }
}
