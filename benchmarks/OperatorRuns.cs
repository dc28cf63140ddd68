using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using RationalPure;
using RationalPure.Cholesky;
using RationalPure.Operators;

namespace Benchmarks;

/// <summary>
/// Our side of <c>operators.py</c>. For each line of standard input it runs one job on arrays in a folder, set-up
/// included, saves the first result there, and prints the seconds, the peak gigabytes, the status, the
/// spectrum and the route.
/// </summary>
internal static class OperatorRuns
{
    public static void Run()
    {
        while (Console.ReadLine()?.Split(' ') is [var folder, var solver, var kind, .. var parameters])
        {
            var (matrix, mass, vectors) = SavedProblem.From(folder);
            var options = mass is null ? MatrixFunctionOptions.Default : MatrixFunctionOptions.Default.WithMass(mass);
            options = solver switch
            {
                "cg" => options.WithSolver(new CgSolver()),
                "multigrid" => options.WithSolver(new MultigridSolver()),
                "cholesky" => options.WithSolver(new CholeskySolver()),
                _ => options,
            };
            Func<double, double>[] functions =
            [
                .. parameters
                    .Select(text => double.Parse(text, CultureInfo.InvariantCulture))
                    .Select(p => (Func<double, double>)(kind == "heat" ? z => Math.Exp(-p * z) : z => Math.Pow(z, p))),
            ];
            GC.Collect();
            var clock = Stopwatch.StartNew();
            var results = MatrixFunctionFamily.Create(functions, matrix, options).ApplyAll(vectors);
            double seconds = clock.Elapsed.TotalSeconds;
            var worst = results.SelectMany(own => own).MaxBy(result => result.EstimatedError)!;
            File.WriteAllBytes(Path.Combine(folder, "x"), MemoryMarshal.AsBytes(results[0][0].Vector.AsSpan()));
            Print(seconds, Process.GetCurrentProcess().PeakWorkingSet64, worst);
        }
    }

    public static void Print(double seconds, long bytes, ApplyResult result)
    {
        var (lower, upper) = result.Fit.Interval;
        Console.WriteLine(
            FormattableString.Invariant($"{seconds} {bytes / 1e9} {result.Status} {lower} {upper} {result.Route}")
        );
    }
}
