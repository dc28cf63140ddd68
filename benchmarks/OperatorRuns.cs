using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using RationalPure;
using RationalPure.Cholesky;
using RationalPure.Operators;

namespace Benchmarks;

/// <summary>
/// Our side of <c>operators.py</c>. For each line of standard input it runs one job on arrays in a folder, set-up
/// included, saves the first result there, and prints the seconds, the peak gigabytes and the route.
/// </summary>
internal static class OperatorRuns
{
    public static void Run()
    {
        while (Console.ReadLine()?.Split(' ') is [var folder, var solver, var count, var kind, .. var parameters])
        {
            var (matrix, b) = (Matrix(folder, "A"), Read<double>(folder, "b"));
            var options = File.Exists(Path.Combine(folder, "M.values"))
                ? MatrixFunctionOptions.Default.WithMass(Matrix(folder, "M"))
                : MatrixFunctionOptions.Default;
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
            double[][] vectors =
            [
                .. Enumerable
                    .Range(0, int.Parse(count, CultureInfo.InvariantCulture))
                    .Select(k => (double[])[.. b[k..], .. b[..k]]),
            ];
            GC.Collect();
            var clock = Stopwatch.StartNew();
            var results = MatrixFunctionFamily.Create(functions, matrix, options).ApplyAll(vectors);
            double seconds = clock.Elapsed.TotalSeconds;
            var worst = results.SelectMany(own => own).MaxBy(result => result.EstimatedError)!;
            File.WriteAllBytes(Path.Combine(folder, "x"), MemoryMarshal.AsBytes(results[0][0].Vector.AsSpan()));
            Console.WriteLine(
                $"{seconds} {Process.GetCurrentProcess().PeakWorkingSet64 / 1e9} {worst.Status} {worst.Route}"
            );
        }
    }

    private static CsrMatrix Matrix(string folder, string name) =>
        CsrMatrix.FromCsr(
            Read<int>(folder, $"{name}.starts"),
            Read<int>(folder, $"{name}.columns"),
            Read<double>(folder, $"{name}.values")
        );

    private static T[] Read<T>(string folder, string name)
        where T : struct => MemoryMarshal.Cast<byte, T>(File.ReadAllBytes(Path.Combine(folder, name))).ToArray();
}
