using System.Diagnostics;
using RationalPure.Operators;
using RationalPure.Operators.Direct;

namespace Benchmarks;

/// <summary>
/// Our side of <c>operators.py factors</c>. For each folder on standard input it prints the entries of the factor, and the
/// seconds of the ordering with its analysis, of a factor in memory that has been used, and of a solve.
/// </summary>
internal static class FactorRuns
{
    private const int Repeats = 3;

    public static void Run()
    {
        var monitor = SolveMonitor.Unlimited;
        while (Console.ReadLine() is { } folder)
        {
            var (matrix, mass, vectors) = SavedProblem.From(folder);
            var pencil = StoredPencil.Of(matrix, mass, default);
            var (pattern, ordering) = Fastest(() =>
                new CholeskyAnalysis(pencil, FreeMemory.OfProcess).Pattern(factors: 1, monitor)
            );
            var entries = pattern.NewEntries();
            var (factor, factoring) = Fastest(() => Factorisation.Run(pattern, new(Shift: 0), entries, monitor)!);
            var x = new double[matrix.Size];
            var (_, solving) = Fastest(() =>
            {
                factor.Solve(vectors[0], x);
                return x;
            });
            Console.WriteLine(
                FormattableString.Invariant($"{pattern.Costs.Size.Entries} {ordering} {factoring} {solving}")
            );
        }
    }

    private static (T Result, double Seconds) Fastest<T>(Func<T> work)
    {
        T result = default!;
        double seconds = double.PositiveInfinity;
        for (int repeat = 0; repeat < Repeats; repeat++)
        {
            var clock = Stopwatch.StartNew();
            result = work();
            seconds = Math.Min(seconds, clock.Elapsed.TotalSeconds);
        }

        return (result, seconds);
    }
}
