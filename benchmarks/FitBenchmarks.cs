using BenchmarkDotNet.Attributes;
using RationalPure;
using RationalPure.Core;

namespace Benchmarks;

/// <summary>Example 1 with 12 poles, by each method.</summary>
public class MethodBenchmarks
{
    [ParamsAllValues]
    public Method Method { get; set; }

    [Benchmark]
    public FitResult Fit() =>
        (FitCase.Example1 with { Options = FitOptions.Default.WithMethod(Method).WithInnerProductOn(1e-8, 1) }).Fit(12);
}

/// <summary>Sums of exponentials, positive terms and shared poles.</summary>
public class FamilyBenchmarks
{
    private readonly FitOptions exponentials = FitOptions.Default.WithDictionary(AtomFamily.Exponentials);

    private readonly FitOptions shared = FitOptions.Default.WithRelativeError().WithMaxTerms(22);

    /// <summary>A polymer's relaxation over 30 decades, with a little scatter; or the file that RELAXATION names.</summary>
    private readonly Samples relaxation = Environment.GetEnvironmentVariable("RELAXATION") is { } path
        ? DataFile.ReadSamples(path)
        : Relaxation();

    [Benchmark]
    public FitResult TwentyExponentials() =>
        Rational.Fit(z => 1 / z, 1, 1e6, exponentials.WithConstant(false).WithMaxTerms(20));

    [Benchmark]
    public FitResult PronySeries() =>
        Rational.FitSamples(relaxation, exponentials.WithPositiveCoefficients().WithRelativeError().WithMaxTerms(16));

    [Benchmark]
    public IReadOnlyList<FitResult> NinePowers() =>
        Rational.FitShared(
            Enumerable.Range(1, 9).Select(k => (Func<double, double>)(z => Math.Pow(z, -k / 10.0))),
            1e-6,
            1,
            shared
        );

    private static Samples Relaxation()
    {
        var random = new Random(1);
        double[] times = [.. Enumerable.Range(0, 481).Select(i => Math.Pow(10, i / 16.0 - 3))];
        return Samples.Create(
            times,
            times.Select(t =>
                (80 + 1700 * Math.Pow(1 + t, -0.02) * Math.Pow(1 + t / 1e14, -0.15)) * (1 + 0.01 * random.NextDouble())
            )
        );
    }
}

/// <summary>Evaluating 12 poles at 10,000 points.</summary>
public class EvaluationBenchmarks
{
    private const int Count = 10_000;

    private readonly FitResult fit = FitCase.Example1.Fit(12);
    private readonly double[] points = [.. Enumerable.Range(1, Count).Select(i => (double)i / Count)];
    private readonly double[] results = new double[Count];

    [Benchmark(Baseline = true)]
    public void ScalarLoop()
    {
        for (int i = 0; i < points.Length; i++)
        {
            results[i] = fit.Evaluate(points[i]);
        }
    }

    [Benchmark]
    public void Span() => fit.Evaluate(points, results);
}
