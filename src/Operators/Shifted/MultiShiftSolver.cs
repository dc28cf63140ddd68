using RationalPure.Core;
using RationalPure.Operators.Krylov;

namespace RationalPure.Operators.Shifted;

/// <summary>Conjugate gradients with one Krylov space for all shifts. It needs no entries, and takes no mass matrix.</summary>
/// <param name="pencil">The pencil.</param>
/// <param name="worstCondition">It is a poor fit from this condition number on.</param>
/// <param name="patience">It is a poor fit too if the spectrum takes more iterations than this.</param>
internal sealed class MultiShiftSolver(
    Pencil pencil,
    double worstCondition = double.PositiveInfinity,
    int patience = int.MaxValue
) : PencilSolver(pencil)
{
    // Recurred residuals drift from the true ones.
    private const double Safety = 0.5;

    // From a smooth vector, these few steps show a large grid's condition number to be high.
    private const int SmoothSteps = 4;

    public override string Name => "cg";

    public override SpectrumEnd? FindBottom(BottomSearch search, Watch watch)
    {
        var system = Pencil.Shifted(search.Noise, null) with { Precondition = null };
        double tooLow = search.Top / worstCondition;
        if (tooLow > 0 && Pencil.NullSpace is null && SmoothRitzValue(system, tooLow, watch) < tooLow)
        {
            return null;
        }

        var end = SpectrumEnds.Least(
            system,
            search.Margin,
            Math.Max(tooLow, 2 * search.Noise),
            watch.AtMost(patience),
            Pencil.NullSpace
        );
        var bottom = search.Unshifted(end);
        return end.Seen <= tooLow || (!bottom.IsSettled && patience < watch.MaxIterations) ? null : bottom;
    }

    public override Batch Prepare(double[] shifts, Interval spectrum, Watch watch) =>
        (solves, effort, watch) =>
        {
            foreach (var ofLoad in solves.GroupBy(solve => solve.Load))
            {
                Solve([.. ofLoad], [.. ofLoad.Select(solve => shifts[solve.Shift])], spectrum, effort, watch);
            }
        };

    private static double SmoothRitzValue(LinearSystem system, double tooLow, Watch watch)
    {
        var iteration = new ConjugateGradient(system, LongArray.Filled(system.Space.Size, 1.0));
        do
        {
            watch.Cancellation.ThrowIfCancellationRequested();
            iteration.Aim();
            iteration.Advance(iteration.Residual);
        } while (
            iteration.Lanczos.Steps < SmoothSteps
            && iteration.Lanczos.RitzRange.Lower >= tooLow
            && !iteration.HasReduced(1e-8)
        );

        return iteration.Lanczos.RitzRange.Lower;
    }

    private void Solve(ShiftedSolve[] solves, double[] shifts, Interval spectrum, Effort effort, Watch watch)
    {
        // The recurrence runs on the least shift, so that it stays definite where A is singular.
        double seed = spectrum.Lower > 0 && Pencil.NullSpace is null ? 0 : shifts.Min();
        var system =
            seed == 0 && Pencil.NullSpace is null
                ? Pencil.MatrixSystem
                : Pencil.Shifted(seed, null) with
                {
                    Precondition = null,
                };
        var shared = MultiShiftCg.Solve(
            system,
            Array.ConvertAll(shifts, shift => shift - seed),
            solves[0].Load,
            AllowedResiduals,
            watch
        );
        var solutions = new ShiftedSolution[solves.Length];
        for (int j = 0; j < solves.Length; j++)
        {
            solutions[j] = new(Pencil, shifts[j], spectrum, solves[j].Load, shared.Solutions[j], watch)
            {
                Iterations = shared.Iterations,
            };
            solutions[j].Check(shared.Spare[0]);
            solves[j].Error = solutions[j].Error;
        }

        bool areDone = solves.Average(solve => solve.Spent) <= 1;
        effort.Iterations += shared.Iterations;
        for (int j = 0; j < solves.Length; j++)
        {
            solutions[j].Improve(null, areDone ? double.PositiveInfinity : solves[j].Allowed);
            solves[j].Finish(solutions[j], Pencil);
            effort.Iterations += solutions[j].Iterations - shared.Iterations;
            effort.HitLimit |= solutions[j].Iterations >= watch.MaxIterations;
        }

        if (seed == 0 && shared.RitzRange is { } seen)
        {
            effort.RitzRange = seen.Hull(effort.RitzRange ?? seen);
        }

        double[] AllowedResiduals(double[] energies)
        {
            for (int j = 0; j < solves.Length; j++)
            {
                solves[j].Energy = energies[j];
            }

            return [.. solves.Select((solve, j) => Safety * solve.Allowed * (spectrum.Lower + shifts[j]))];
        }
    }
}
