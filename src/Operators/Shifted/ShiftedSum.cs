using System.Numerics.Tensors;
using System.Runtime.ExceptionServices;
using RationalPure.Core;
using RationalPure.Core.Numerics;
using RationalPure.Operators.Krylov;

namespace RationalPure.Operators.Shifted;

/// <summary>
/// R(M⁻¹A) for an R with negative poles, as a sum of shifted solves. Set up once; safe to apply from several threads.
/// </summary>
internal sealed class ShiftedSum
{
    // Recurred residuals drift from the true ones, and the size of the result is a guess until the end.
    private const double Safety = 0.5;

    private readonly Pencil pencil;
    private readonly Expansion expansion;
    private readonly Interval spectrum;
    private readonly double[] shifts;
    private readonly double[] residues;
    private readonly Action<double[], double[]>[]? solves;

    // |R| at its least over the interval, so that ‖R(A)b‖ is at least this times ‖b‖.
    private readonly double leastValue;

    public ShiftedSum(
        Pencil pencil,
        Expansion expansion,
        Interval spectrum,
        IShiftedSolver? solver,
        CancellationToken cancellation
    )
    {
        const int Probes = 32;
        (this.pencil, this.expansion, this.spectrum) = (pencil, expansion, spectrum);
        int[] used = [.. Enumerable.Range(0, expansion.Terms).Where(j => expansion.Coefficients[j] != 0)];
        shifts = Array.ConvertAll(used, j => -expansion.Parameters[j]);
        residues = Array.ConvertAll(used, j => expansion.Coefficients[j]);
        solves = solver is null ? null : PreparedSolves.From(solver, pencil, shifts, cancellation);
        leastValue = Enumerable
            .Range(0, Probes + 1)
            .Min(k => Math.Abs(expansion.Evaluate(spectrum.Lower + spectrum.Width * Math.Pow((double)k / Probes, 8))));
    }

    /// <summary>
    /// Whether solves see Ritz values of their own, which can show an interval to be too narrow.
    /// </summary>
    public static bool WatchesSpectrum(Pencil pencil, Expansion expansion, IShiftedSolver? solver) =>
        pencil.Mass is null && solver is null && expansion.Coefficients.Any(residue => residue != 0);

    /// <param name="input">b, which is left alone.</param>
    /// <param name="isDual">Whether b is a dual vector, so that the result is R(M⁻¹A)·M⁻¹·b.</param>
    /// <param name="tolerance">The error that the solves may add, relative to the result or else to b.</param>
    /// <param name="isRelative">Which of the two.</param>
    /// <param name="limit">When to give up.</param>
    public Result Apply(double[] input, bool isDual, double tolerance, bool isRelative, IterationLimit limit)
    {
        double largest = pencil.Space.SumOverRanks(Simd.MaxAbs(input));
        if (largest == 0)
        {
            return new Result(pencil.Space.Create(), 0, 0, null);
        }

        // Scaling by a power of two is exact, and keeps every square in range.
        int exponent = Math.ILogB(largest);
        double[] b = Array.ConvertAll(input, entry => Math.ScaleB(entry, -exponent)),
            dual = isDual ? b : pencil.ToDual(b);
        double[]? primal = isDual ? pencil.ToPrimal(b, limit) : b;
        if (primal is null)
        {
            return new Result(pencil.Space.Create(), double.PositiveInfinity, limit.MaxIterations, null);
        }

        double inputNorm = Math.Sqrt(pencil.Space.Dot(primal, dual));
        var (solutions, shared) =
            solves is null && pencil.Mass is null
                ? SolveTogether(dual, Target, inputNorm, limit)
                : SolveApart(dual, Target, inputNorm, limit);
        double[] sum = shared?.Spare[0] ?? pencil.Space.Create();
        double ofConstant = isDual ? Math.Abs(expansion.Constant) * pencil.PrimalError(b, primal, limit) : 0;
        double error = ofConstant + Assemble(primal, solutions, sum),
            size = pencil.Norm(sum);
        if (error > tolerance * (isRelative ? size : inputNorm))
        {
            ForEachShift(j => solutions[j].Improve(solves?[j], Target(j, size)));
            (error, size) = (ofConstant + Assemble(primal, solutions, sum), pencil.Norm(sum));
        }

        TensorPrimitives.Multiply(sum, Math.ScaleB(1, exponent), sum);
        int iterations =
            (shared?.Iterations ?? 0) + solutions.Sum(solution => solution.Iterations - (shared?.Iterations ?? 0));
        double scale =
            !IsRepresentable(pencil.Space.SumOverRanks(Simd.MaxAbs(sum)), isRelative) ? 0
            : isRelative ? size - error
            : inputNorm;
        return new Result(sum, scale > 0 ? error / scale : double.PositiveInfinity, iterations, shared?.RitzRange);

        // Each term gets an equal share of the error, so a solve's own share falls with its weight.
        double Target(int j, double resultNorm) =>
            Safety * tolerance * (isRelative ? resultNorm : inputNorm) / (shifts.Length * Math.Abs(residues[j]));
    }

    /// <summary>
    /// Whether a result of this size has escaped overflow, and the underflow that would ruin a relative error.
    /// </summary>
    private static bool IsRepresentable(double size, bool isRelative) =>
        double.IsFinite(size) && (!isRelative || double.IsNormal(size * Simd.Epsilon));

    private (ShiftedSolution[] Solutions, MultiShiftCg.Result? Shared) SolveTogether(
        double[] b,
        Func<int, double, double> target,
        double inputNorm,
        IterationLimit limit
    )
    {
        var shared = MultiShiftCg.Solve(pencil.MatrixSystem, shifts, b, AllowedResiduals, limit);
        var solutions = new ShiftedSolution[shifts.Length];
        for (int j = 0; j < shifts.Length; j++)
        {
            solutions[j] = new ShiftedSolution(pencil, shifts[j], spectrum, b, shared.Solutions[j], limit)
            {
                Iterations = shared.Iterations,
            };
            solutions[j].Check(shared.Spare[0]);
        }

        return (solutions, shared);

        // By Cauchy and Schwarz the result is no shorter than b·R(A)b / ‖b‖.
        double[] AllowedResiduals(double[] energies)
        {
            double resultNorm = Math.Max(
                leastValue * inputNorm,
                Math.Abs(expansion.Constant * inputNorm + Simd.Dot(residues, energies) / inputNorm)
            );
            return [.. shifts.Select((shift, j) => target(j, resultNorm) * (spectrum.Lower + shift))];
        }
    }

    private (ShiftedSolution[] Solutions, MultiShiftCg.Result? Shared) SolveApart(
        double[] b,
        Func<int, double, double> target,
        double inputNorm,
        IterationLimit limit
    )
    {
        var solutions = Array.ConvertAll(shifts, shift => new ShiftedSolution(
            pencil,
            shift,
            spectrum,
            b,
            pencil.Space.Create(),
            limit
        ));

        // Every term is solved for at least once, so that with exact solves the sum is R itself at any tolerance.
        ForEachShift(j =>
            solutions[j]
                .Improve(
                    solves?[j],
                    Math.Min(target(j, leastValue * inputNorm), Safety * inputNorm / (spectrum.Lower + shifts[j])),
                    corrections: 1
                )
        );
        return (solutions, null);
    }

    /// <summary>Writes the sum, and returns the error that the solves and its own rounding put in it.</summary>
    private double Assemble(double[] primal, ShiftedSolution[] solutions, double[] sum)
    {
        TensorPrimitives.Multiply(primal, expansion.Constant, sum);
        double error = Simd.Epsilon * pencil.Norm(sum);
        for (int j = 0; j < solutions.Length; j++)
        {
            pencil.Space.Combine(sum, residues[j], solutions[j].Vector, sum);
            error += Math.Abs(residues[j]) * (solutions[j].Error + Simd.Epsilon * pencil.Norm(solutions[j].Vector));
        }

        return error;
    }

    /// <summary>Prepared solves are sequential inside, so those of a large stored matrix run side by side.</summary>
    private void ForEachShift(Action<int> work)
    {
        const int ParallelSize = 4096;
        bool isParallel =
            solves is not null && pencil is { Matrix: CsrMatrix { Size: >= ParallelSize }, Mass: null or CsrMatrix };
        if (!isParallel)
        {
            for (int j = 0; j < shifts.Length; j++)
            {
                work(j);
            }

            return;
        }

        try
        {
            Parallel.For(
                0,
                shifts.Length,
                new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount },
                work
            );
        }
        catch (AggregateException faults)
        {
            ExceptionDispatchInfo.Throw(faults.InnerExceptions[0]);
        }
    }

    /// <summary>
    /// R(M⁻¹A)·b, the error of the solves in the tolerance's terms, their iterations, and any Ritz values that they
    /// saw.
    /// </summary>
    public sealed record Result(double[] Vector, double Error, int Iterations, Interval? RitzRange);
}
