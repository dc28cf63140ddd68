using System.Diagnostics;
using RationalPure;

namespace Benchmarks;

/// <summary>
/// Our side of <c>operators.py traces</c>. For each folder on standard input it prints the seconds of a log-determinant
/// from nothing, of one more with a shift, and then of the diagonal of the inverse.
/// </summary>
internal static class TraceRuns
{
    public static void Run()
    {
        while (Console.ReadLine() is { } folder)
        {
            var matrix = SavedProblem.From(folder).Matrix;
            var clock = Stopwatch.StartNew();
            var analysis = MatrixAnalysis.Create(matrix);
            double first = Lap(analysis.CreateFunction(Math.Log).Trace(), clock);
            double further = Lap(analysis.CreateFunction(z => Math.Log(z + 0.1)).Trace(), clock);
            double diagonal = Lap(analysis.CreateFunction(z => 1 / z, tolerance: 1e-6).Diagonal(), clock);
            Console.WriteLine(FormattableString.Invariant($"{first} {further} {diagonal}"));
        }
    }

    private static double Lap<T>(MatrixEstimate<T> result, Stopwatch clock)
    {
        double seconds = clock.Elapsed.TotalSeconds;
        GC.Collect();
        clock.Restart();
        return result is { Status: ApplyStatus.Converged, IsStochastic: false }
            ? seconds
            : throw new InvalidOperationException($"{result}");
    }
}
