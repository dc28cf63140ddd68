using RationalPure.Core;

namespace RationalPure.Operators.Krylov;

/// <summary>Solves (A + shift)·x = b for every shift from the one Krylov space of A.</summary>
internal static class MultiShiftCg
{
    // A residual reduced this far has nothing left to give, and its square would soon underflow.
    private const double Exhausted = 1e-20;

    /// <param name="system">A, without a preconditioner.</param>
    /// <param name="shifts">The shifts.</param>
    /// <param name="rightSide">b.</param>
    /// <param name="allowedResiduals">Given b·x for each shift so far, the residual at which each may stop.</param>
    /// <param name="watch">When to give up.</param>
    public static Result Solve(
        LinearSystem system,
        double[] shifts,
        double[] rightSide,
        Func<double[], double[]> allowedResiduals,
        Watch watch
    )
    {
        var space = system.Space;
        double[][] residuals =
        [
            LongArray.Copy(rightSide),
            .. Enumerable.Range(1, ShiftedRecurrence.Block - 1).Select(_ => space.Create()),
        ];
        var seed = new ConjugateGradient(system, residuals[0]);
        var recurrences = Array.ConvertAll(shifts, shift => new ShiftedRecurrence(shift, space));
        List<int> active = [.. Enumerable.Range(0, shifts.Length)];
        for (
            int slot = 0;
            active.Count > 0 && seed.Lanczos.Steps < watch.MaxIterations;
            slot = (slot + 1) % residuals.Length
        )
        {
            watch.Step(seed.Lanczos.Steps, seed.ResidualNorm / seed.FirstNorm);
            double lastAlpha = seed.Lanczos.Steps > 0 ? seed.Alpha : 1;
            seed.Aim();
            active.ForEach(j => recurrences[j].Follow(seed, lastAlpha, slot));

            // The next residual takes the place of the block's first, so a full block is used up before it.
            bool isFull = slot == residuals.Length - 1;
            if (isFull)
            {
                Update();
            }

            seed.Advance(residuals[(slot + 1) % residuals.Length]);
            if (isFull)
            {
                double[] allowed = allowedResiduals(Array.ConvertAll(recurrences, recurrence => recurrence.Energy));
                active.RemoveAll(j => recurrences[j].ResidualShare * seed.ResidualNorm <= allowed[j]);
            }

            if (seed.HasReduced(Exhausted))
            {
                break;
            }
        }

        Update();
        return new Result(
            Array.ConvertAll(recurrences, recurrence => recurrence.Solution),
            seed.Lanczos.Steps,
            seed.Lanczos.Steps > 0 ? seed.Lanczos.RitzRange : null,
            residuals
        );

        void Update()
        {
            space.ForChunks((start, end) => active.ForEach(j => recurrences[j].Update(residuals, start, end)));
            active.ForEach(j => recurrences[j].StartBlock());
        }
    }

    /// <summary>The solutions, the steps taken, the Ritz values seen, and vectors that are free for reuse.</summary>
    public sealed record Result(double[][] Solutions, int Iterations, Interval? RitzRange, double[][] Spare);
}
