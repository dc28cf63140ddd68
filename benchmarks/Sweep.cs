using System.Diagnostics;
using RationalPure;
using RationalPure.Core;
using RationalPure.Core.Numerics;

namespace Benchmarks;

/// <summary>Looks for stalls and for slow fits on generated problems.</summary>
internal static class Sweep
{
    // An error within a thousand roundings of f is at rounding level.
    private const double RoundingLevel = 1000 * Simd.Epsilon;

    /// <summary>
    /// A fit on a wider interval serves the narrower one too, so a fit that loses to it has stalled. That needs no
    /// reference.
    /// </summary>
    public static void Pairs(int first, int count)
    {
        var pairs = Enumerable.Range(first, count).AsParallel().AsOrdered().Select(Pair).ToArray();
        var losers = pairs.Where(pair => pair.Loss > 2).ToArray();
        foreach (var (problem, loss, fit) in losers)
        {
            Console.Error.WriteLine(
                $"{loss:F1}×: {problem.Arguments}: {fit.Poles.Count} poles, {fit.Error:e1}, {fit.Status}"
            );
        }

        Console.WriteLine(
            $"{losers.Length} of {count} lose by more than 2×; the worst by {pairs.Max(pair => pair.Loss):F1}×. "
                + $"{pairs.Count(pair => pair.Fit.LowerBound > 0.99 * pair.Fit.Error)} are proved within 1% of the best."
        );
    }

    /// <summary>Each method's slowest fit to 30 terms, and its longest wait on a cancellation.</summary>
    public static void Slowest(int first, int count)
    {
        FitCase[] problems =
        [
            .. Enumerable
                .Range(first, count)
                .SelectMany(seed =>
                    (FitCase[])[GeneratedCases.Smooth(seed) with { Poles = 30 }, GeneratedCases.Rough(seed)]
                ),
        ];
        Console.WriteLine("| Method | Median | Slowest | Its cancellation |\n|---|---|---|---|");
        foreach (var method in Enum.GetValues<Method>())
        {
            var runs = problems
                .Select(problem => problem with { Options = problem.Options.WithMethod(method) })
                .Select(problem => (Problem: problem, Seconds: Seconds(problem, null)))
                .OrderBy(run => run.Seconds)
                .ToArray();
            var (slowest, seconds) = runs[^1];
            double wait = Enumerable.Range(1, 4).Max(k => Seconds(slowest, seconds * k / 5) - seconds * k / 5);
            Console.WriteLine(
                $"| {method} | {runs[runs.Length / 2].Seconds:F2} s | {seconds:F2} s | {1000 * wait:F0} ms |"
            );
            Console.Error.WriteLine(slowest.Arguments);
        }
    }

    private static (FitCase Problem, double Loss, FitResult Fit) Pair(int seed)
    {
        var (problem, random) = (GeneratedCases.Smooth(seed), new Random(~seed));
        var wider = problem with { A = problem.A / Stretch(), B = problem.B * Stretch() };
        var fit = problem.Fit(problem.Poles);
        double size =
            fit.ErrorKind == ErrorKind.Relative ? 1 : Problem.Create(problem.F, problem.A, problem.B).Meshes.Size;
        return (problem, fit.Error > RoundingLevel * size ? fit.Error / wider.Fit(problem.Poles).Error : 0, fit);

        double Stretch() => Math.Pow(1.5, random.NextDouble());
    }

    private static double Seconds(FitCase problem, double? cancelAfter)
    {
        using var source = new CancellationTokenSource(TimeSpan.FromSeconds(cancelAfter ?? 600));
        var clock = Stopwatch.StartNew();
        try
        {
            Rational.Fit(
                problem.F,
                problem.A,
                problem.B,
                problem.Options.WithMaxTerms(problem.Poles),
                null,
                source.Token
            );
        }
        catch (OperationCanceledException) when (cancelAfter is not null) { }

        return clock.Elapsed.TotalSeconds;
    }
}
