using RationalPure.Core;
using RationalPure.Core.Numerics;
using RationalPure.Operators.Krylov;

namespace RationalPure.Operators.Shifted;

/// <summary>
/// An approximate solution of (A + shift·M)·x = b, with an estimate of its error in the norm of M from its true
/// residual.
/// </summary>
internal sealed class ShiftedSolution(
    Pencil pencil,
    double shift,
    Interval spectrum,
    double[] rightSide,
    double[] vector,
    Watch watch
)
{
    private const int MaxCorrections = 5;

    // A correction is solved a little further than needed, but never past what doubles can hold.
    private const double Safety = 0.25;
    private const double DeepestReduction = 1e-15;

    // The error that the last residual allows, and the error that rounding in a matrix-free product could hide from it.
    private double bound;
    private double unseen;

    public double[] Vector => vector;

    public double Error { get; private set; } = double.PositiveInfinity;

    public int Iterations { get; set; }

    /// <summary>Writes the true residual, and bounds the error by it.</summary>
    public void Check(double[] residual)
    {
        bool isExact = pencil.WriteResidual(shift, rightSide, vector, residual);
        pencil.NullSpace?.RemoveFromLoad(residual);
        bound = ErrorFrom(residual);
        unseen = isExact
            ? 0
            : Simd.Epsilon / 2 * pencil.Norm(vector) * (spectrum.Upper + shift) / (spectrum.Lower + shift);
        Error = bound + unseen;
    }

    /// <summary>Solves for corrections until the error is at most <paramref name="target"/> or stops falling.</summary>
    public void Improve(Action<double[], double[]>? solve, double target)
    {
        if (Error <= target)
        {
            return;
        }

        var system = pencil.Shifted(shift, solve);
        double[] residual = pencil.Space.Create();
        Check(residual);

        // Every system is solved at least once, so that with exact solves a sum is R itself at any tolerance.
        target = Iterations == 0 ? Math.Min(target, Error / 2) : target;
        for (
            int pass = 0, fruitless = 0;
            pass < MaxCorrections && fruitless < 2 && Error > target && bound > Safety * unseen;
            pass++
        )
        {
            double before = Error;
            Correct(system, residual, Math.Max(Safety * target / bound, DeepestReduction));
            fruitless += Error < before / 2 ? 0 : 1;
        }
    }

    private void Correct(LinearSystem system, double[] residual, double reduction)
    {
        double[] correction = pencil.Space.Create();
        var remaining = watch with { MaxIterations = watch.MaxIterations - Iterations };
        var run = ConjugateGradient.Solve(system, residual, correction, reduction, remaining);
        Iterations += run.Lanczos.Steps;
        pencil.Space.Combine(vector, 1, correction, vector);
        Check(residual);

        // Rounding x keeps the residual, and so its bound, far above the error of an ill-conditioned system.
        // The size of a converged correction shows that error itself, as in iterative refinement.
        Error = Math.Min(bound, 2 * pencil.Norm(correction) + ErrorFrom(run.Residual)) + unseen;
    }

    private double ErrorFrom(double[] residual) => pencil.DualNorm(residual, watch) / (spectrum.Lower + shift);
}
