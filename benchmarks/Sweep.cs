using System.Diagnostics;
using RationalPure.Core;

namespace Benchmarks;

/// <summary>Climbs to 30 poles on two families of targets, and counts the rungs that gain nothing.</summary>
internal static class Sweep
{
    private const int Poles = 30;
    private const int Restarts = 20;

    // A rung stalls if it gains under 1% while the error is a thousand roundings of its own sum or more.
    private const double NoGain = 0.99;
    private const double FarAboveRounding = 1000;

    // A rung within this of its lower bound has no gain to make.
    private const double Proved = 0.95;

    private static readonly int[] Decades = [1, 3, 6, 10, 14];
    private static readonly double[] Exponents = [-1, -0.6, -0.2, 0.2, 0.6, 1];

    public static void Run()
    {
        Console.WriteLine(
            "| Family | Fits | Rungs | Proved within 1% | Stalled | Of which a restart gains 10% | Longest stall | Ended without progress | Median time |\n|---|---|---|---|---|---|---|---|---|"
        );
        Summarise(
            "1/(z^−½ + K·z^½)",
            from power in Enumerable.Range(-6, 13)
            from decades in Decades
            select Target(-0.5, 0.5, Math.Pow(10, power), decades)
        );
        Summarise("β − α ≤ 1", Sums(gap => gap <= 1));
        Summarise("β − α > 1", Sums(gap => gap > 1));
    }

    /// <summary>The two terms cross a quarter, or two thirds, of the way down the interval's decades.</summary>
    private static IEnumerable<(string Name, Problem Problem)> Sums(Func<double, bool> takesGap) =>
        from alpha in Exponents
        from beta in Exponents
        where alpha < beta && takesGap(beta - alpha)
        from decades in Decades
        from crossing in (double[])[0.25, 0.67]
        select Target(alpha, beta, Math.Pow(10, decades * crossing * (beta - alpha)), decades);

    private static (string Name, Problem Problem) Target(double alpha, double beta, double weight, int decades) =>
        (
            $"1/(z^{alpha} + {weight:G17}*z^{beta}) on 1e-{decades}",
            Problem
                .Create(z => 1 / (Math.Pow(z, alpha) + weight * Math.Pow(z, beta)), Math.Pow(10, -decades), 1)
                .WithConstant(true)
        );

    private static void Summarise(string family, IEnumerable<(string Name, Problem Problem)> targets)
    {
        Climb[] climbs =
        [
            .. targets.SelectMany(target =>
                (Climb[])
                    [
                        Run(target.Name, target.Problem),
                        Run(target.Name + ", relative", target.Problem.WithRelativeError()),
                    ]
            ),
        ];
        double median = climbs.Select(climb => climb.Milliseconds).Order().ElementAt(climbs.Length / 2);
        Console.WriteLine(
            $"| {family} | {climbs.Length} | {climbs.Sum(climb => climb.Rungs)} | {climbs.Sum(climb => climb.ProvedRungs)} | {climbs.Sum(climb => climb.Stalls)} "
                + $"| {climbs.Sum(climb => climb.Avoidable)} | {climbs.Max(climb => climb.LongestStall)} | {climbs.Count(climb => climb.Status == FitStatus.NoProgress)} | {median:F0} ms |"
        );
    }

    private static Climb Run(string name, Problem problem)
    {
        var clock = Stopwatch.StartNew();
        FitState[] states = [.. Refined.Iterate(problem).Take(Poles + 1)];
        double milliseconds = clock.Elapsed.TotalMilliseconds;
        int[] stalls = [.. Enumerable.Range(1, states.Length - 1).Where(k => IsStall(states[k - 1], states[k]))];
        int longest = stalls
            .Select((rung, rank) => rung - rank)
            .CountBy(run => run)
            .Select(run => run.Value)
            .DefaultIfEmpty()
            .Max();
        int[] avoidable = [.. stalls.Where(k => BestOfRestarts(problem, states[k - 1]) < 0.9 * states[k].Error)];
        if (avoidable.Length > 0)
        {
            Console.Error.WriteLine(
                $"{name}: avoidable stalls at {string.Join(", ", avoidable)}; ends with {states[^1]}"
            );
        }

        return new Climb(
            states.Length - 1,
            states.Skip(1).Count(state => state.LowerBound >= NoGain * state.Error),
            stalls.Length,
            avoidable.Length,
            longest,
            states[^1].Status,
            milliseconds
        );
    }

    /// <summary>
    /// The best next rung from randomly displaced poles, to tell a rung with no gain to make from one that the search
    /// missed.
    /// </summary>
    private static double BestOfRestarts(Problem problem, FitState before)
    {
        var random = new Random(before.Terms);
        return Enumerable
            .Range(0, Restarts)
            .Select(_ =>
                BestApproximation.OnAtoms(
                    problem,
                    before.Expansion.Parameters.Select(pole => pole * Math.Exp(4 * random.NextDouble() - 2))
                )
            )
            .Min(displaced => Refined.Step(problem, displaced).Error);
    }

    private static bool IsStall(FitState before, FitState after) =>
        after.Error > NoGain * before.Error
        && !(after.LowerBound >= Proved * after.Error)
        && after.Error > FarAboveRounding * after.Measurement.Noise;

    private sealed record Climb(
        int Rungs,
        int ProvedRungs,
        int Stalls,
        int Avoidable,
        int LongestStall,
        FitStatus Status,
        double Milliseconds
    );
}
