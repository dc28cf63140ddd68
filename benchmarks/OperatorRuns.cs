using System.Diagnostics;
using MathNet.Numerics.LinearAlgebra;
using RationalPure;
using RationalPure.Cholesky;
using RationalPure.Operators;
using RationalPure.Operators.Krylov;
using RationalPure.Operators.Shifted;

namespace Benchmarks;

/// <summary>
/// A^−½·b to 1e-8 against one solve of Ax = b by the library's own CG, with the same kernels and threads.
/// Runs take seconds, so each figure is the best of a few, taken in turns, with set-up included.
/// </summary>
internal static class OperatorRuns
{
    private const double Tolerance = 1e-8;
    private const int Repeats = 3;

    public static void Run()
    {
        Console.WriteLine(
            "| Grid | Plain CG | Spectrum given | Estimated | Poles | Iterations | Vectors held |\n|---|---|---|---|---|---|---|"
        );
        Array.ForEach<Laplacian>([new(316, 2), new(1000, 2), new(100, 3)], AgainstPlainCg);
        AgainstCholesky(new(316, 2));
        AgainstEigendecomposition(new(32, 2));
    }

    private static void AgainstPlainCg(Laplacian grid)
    {
        var (matrix, b) = (grid.Matrix(), RightSide(grid));
        var given = MatrixFunctionOptions.Default.WithSpectrum(grid.Least, grid.Greatest);
        int plainSteps = 0;
        double[] seconds = Best(
            () =>
                plainSteps = ConjugateGradient
                    .Solve(
                        new Pencil(matrix, null).MatrixSystem,
                        b,
                        new double[b.Length],
                        Tolerance,
                        new(int.MaxValue, default)
                    )
                    .Lanczos.Steps,
            () => Apply(Create(matrix, given), b),
            () => Apply(Create(matrix, MatrixFunctionOptions.Default), b)
        );
        var (result, vectors) = WithPeakMemory(matrix, given, b);
        Console.WriteLine(
            $"| {grid.Side}^{grid.Dimensions} | {seconds[0]:F2} s, {plainSteps} iterations | {seconds[1]:F2} s, {seconds[1] / seconds[0]:F2}× | {seconds[2]:F2} s, {seconds[2] / seconds[0]:F2}× "
                + $"| {result.Fit.Poles.Count} | {result.Iterations} | {vectors:F1} |"
        );
    }

    /// <summary>The most memory that is live, in vectors, at the products of one application.</summary>
    private static (ApplyResult Result, double Vectors) WithPeakMemory(
        CsrMatrix matrix,
        MatrixFunctionOptions options,
        double[] b
    )
    {
        long before = GC.GetTotalMemory(forceFullCollection: true),
            peak = 0,
            products = 0;
        var watched = SymmetricOperator.FromFunction(matrix.Size, (x, y) =>
        {
            matrix.Multiply(x, y);
            peak = products++ % 7 == 0 ? Math.Max(peak, GC.GetTotalMemory(forceFullCollection: true)) : peak;
        });
        return (Apply(Create(watched, options), b), (peak - before) / (8.0 * b.Length));
    }

    private static void AgainstCholesky(Laplacian grid)
    {
        var (matrix, b) = (grid.Matrix(), RightSide(grid));
        MatrixFunction? function = null;
        double[] seconds = Best(
            () => function = Create(matrix, MatrixFunctionOptions.Default.WithSolver(new CholeskySolver())),
            () => Apply(function!, b)
        );
        Console.WriteLine(
            $"\nCholesky on {grid.Side}^{grid.Dimensions}: set-up {seconds[0]:F2} s, each vector {seconds[1]:F2} s"
        );
    }

    private static void AgainstEigendecomposition(Laplacian grid)
    {
        var (matrix, b) = (grid.Matrix(), RightSide(grid));
        var dense = Matrix<double>.Build.DenseOfColumnArrays(Enumerable.Range(0, grid.Size).Select(Column));
        double[] seconds = Best(
            () => dense.Evd(Symmetricity.Symmetric),
            () => Apply(Create(matrix, MatrixFunctionOptions.Default), b)
        );
        Console.WriteLine(
            $"{grid.Size} unknowns: Math.NET's dense eigendecomposition {seconds[0]:F2} s, A^-1/2 b {1000 * seconds[1]:F1} ms"
        );

        double[] Column(int j)
        {
            double[] unit = new double[grid.Size],
                column = new double[grid.Size];
            unit[j] = 1;
            matrix.Multiply(unit, column);
            return column;
        }
    }

    private static double[] RightSide(Laplacian grid) => new VectorSpace(grid.Size).Random(seed: 7);

    private static MatrixFunction Create(SymmetricOperator matrix, MatrixFunctionOptions options) =>
        MatrixFunction.Create(z => 1 / Math.Sqrt(z), matrix, options.WithTolerance(Tolerance));

    private static ApplyResult Apply(MatrixFunction function, double[] b) =>
        function.Apply(b) is var result && result.Status == ApplyStatus.Converged
            ? result
            : throw new InvalidOperationException(result.ToString());

    private static double[] Best(params Action[] runs)
    {
        double[] seconds = [.. runs.Select(_ => double.PositiveInfinity)];
        for (int turn = 0; turn < Repeats * runs.Length; turn++)
        {
            GC.Collect();
            var clock = Stopwatch.StartNew();
            runs[turn % runs.Length]();
            seconds[turn % runs.Length] = Math.Min(seconds[turn % runs.Length], clock.Elapsed.TotalSeconds);
        }

        return seconds;
    }
}
