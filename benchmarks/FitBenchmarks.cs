using BenchmarkDotNet.Attributes;
using RationalPure;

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
