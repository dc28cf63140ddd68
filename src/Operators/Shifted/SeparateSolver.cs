using RationalPure.Core;
using RationalPure.Operators.Krylov;

namespace RationalPure.Operators.Shifted;

/// <summary>Conjugate gradients for each shift on its own, preconditioned by a <paramref name="solver"/> or by the diagonal.</summary>
/// <param name="pencil">The pencil.</param>
/// <param name="name">What to tell the user.</param>
/// <param name="solver">Prepares a preconditioner for each shift.</param>
/// <param name="patience">It is a poor fit if a solve for the spectrum takes more iterations than this.</param>
internal sealed class SeparateSolver(Pencil pencil, string name, IShiftedSolver? solver, int patience = int.MaxValue)
    : PencilSolver(pencil)
{
    private const double InnerReduction = 1e-10;

    // Beside a null space, a factorisation with a shift this far below the spectrum is as good as one with none.
    private const double LeastShift = 1e-4;

    // Prepared solves are sequential inside, so from this size on those of a stored matrix run side by side.
    private const int ParallelSize = 4096;

    public override string Name => name;

    /// <summary>The least eigenvalue of M⁻¹A is the reciprocal of the greatest of A⁻¹M.</summary>
    public override SpectrumEnd? FindBottom(BottomSearch search, Watch watch)
    {
        var system = Pencil.Shifted(search.Noise, Preconditioners([search.Noise], watch)[0]);
        bool settled = true;
        var inverted = Pencil.MassSystem with { Precondition = Invert };
        var greatest = SpectrumEnds.Greatest(inverted, search.Margin, watch, Pencil.NullSpace);
        var bottom = search.Unshifted(new(1 / greatest.Seen, 1 / greatest.Bound, settled));
        return !bottom.IsSettled && patience < watch.MaxIterations ? null : bottom;

        void Invert(double[] b, double[] x)
        {
            double[] load = LongArray.Copy(b);
            Pencil.NullSpace?.RemoveFromLoad(load);
            Array.Clear(x);

            // After one solve has failed, the rest only have to end.
            settled &= ConjugateGradient
                .Solve(system, load, x, InnerReduction, watch.Quiet.AtMost(settled ? patience : 1))
                .HasReduced(InnerReduction);
        }
    }

    public override Batch Prepare(double[] shifts, Interval spectrum, Watch watch)
    {
        double least = Pencil.NullSpace is null ? 0 : LeastShift * spectrum.Lower;
        var preconditioners = Preconditioners(Array.ConvertAll(shifts, shift => Math.Max(shift, least)), watch);
        int together =
            solver is not null && Pencil is { IsStored: true, Space.Size: >= ParallelSize }
                ? Environment.ProcessorCount
                : 1;
        return (solves, effort, watch) =>
        {
            // The sums are added in a fixed order, so that no result depends on the threads.
            foreach (var chunk in solves.Chunk(together))
            {
                var solutions = Array.ConvertAll(chunk, solve => new ShiftedSolution(
                    Pencil,
                    shifts[solve.Shift],
                    spectrum,
                    solve.Load,
                    Pencil.Space.Create(),
                    solve == chunk[0] ? watch : watch.Quiet
                ));
                Crew.For(
                    chunk.Length,
                    j =>
                        solutions[j]
                            .Improve(preconditioners[chunk[j].Shift], Math.Min(chunk[j].Allowed, double.MaxValue)),
                    watch.Cancellation
                );
                foreach (var (solve, solution) in chunk.Zip(solutions))
                {
                    solve.Finish(solution, Pencil);
                    effort.Iterations += solution.Iterations;
                    effort.HitLimit |= solution.Iterations >= watch.MaxIterations;
                }
            }
        };
    }

    /// <summary>Keeps the library's side of the contract of <see cref="IShiftedSolver"/>.</summary>
    private static Action<double[], double[]> Guard(Action<double[], double[]> solve)
    {
        var turn = new Lock();
        return (b, x) =>
        {
            Array.Clear(x);
            lock (turn)
            {
                solve(b, x);
            }
        };
    }

    private Action<double[], double[]>?[] Preconditioners(double[] shifts, Watch watch)
    {
        if (solver is null)
        {
            return new Action<double[], double[]>?[shifts.Length];
        }

        watch.Begin($"preparing {name}");
        var solves = solver.Prepare(Pencil.Matrix, Pencil.Mass, [.. shifts], watch.Cancellation);
        return solves?.Count == shifts.Length
            ? [.. solves.Select(Guard)]
            : throw new ArgumentException(
                $"The solver prepared {solves?.Count ?? 0} solves for {shifts.Length} shifts."
            );
    }
}
