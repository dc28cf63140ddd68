using BenchmarkDotNet.Attributes;
using RationalPure;
using RationalPure.Core;

namespace Benchmarks;

/// <summary>Reading and fitting samples of Example 1, to show that both grow linearly.</summary>
public class SampleFileBenchmarks
{
    private string path = "";
    private Samples? samples;
    private Samples? noisySamples;

    [Params(100_000, 1_000_000)]
    public int Rows { get; set; }

    [GlobalSetup]
    public void WriteFile()
    {
        path = Path.GetTempFileName();
        File.WriteAllLines(
            path,
            Enumerable
                .Range(0, Rows)
                .Select(i => Math.Pow(1e-6, i / (Rows - 1.0)))
                .Select(z => $"{z},{FitCase.Example1.F(z)}")
                .Prepend("z,f")
        );
        samples = Read();
        var random = new Random(1);
        noisySamples = Samples.Create(
            samples.Points,
            samples.Values.Select(value => value + random.NextDouble() / 100)
        );
    }

    [GlobalCleanup]
    public void DeleteFile() => File.Delete(path);

    [Benchmark]
    public Samples Read() => DataFile.ReadSamples(path);

    [Benchmark]
    public FitResult Fit() => Rational.FitSamples(samples!);

    [Benchmark]
    public FitResult FitWithNoise() => Rational.FitSamples(noisySamples!);
}
