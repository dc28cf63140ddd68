using RationalPure.Operators.Krylov;

namespace RationalPure.Operators.Shifted;

/// <summary>
/// An approximate solution of (A + shift·M)·x = b, with an estimate of its error in the norm of M from its true
/// residual.
/// </summary>
internal sealed class ShiftedSolution(
    Pencil pencil,
    double shift,
    double leastEigenvalue,
    double[] rightSide,
    double[] vector,
    IterationLimit limit
)
{
    private const int MaxCorrections = 5;

    // A correction is solved a little further than needed, but never past what doubles can hold.
    private const double Safety = 0.25;
    private const double DeepestReduction = 1e-15;

    public double[] Vector => vector;

    public double Error { get; private set; } = double.PositiveInfinity;

    public int Iterations { get; set; }

    /// <summary>Whether the iteration limit stopped a solve.</summary>
    public bool WasCutOff { get; private set; }

    /// <summary>Writes the true residual, and bounds the error by it.</summary>
    public void Check(LinearSystem system, double[] residual)
    {
        system.ApplyAndDot(vector, residual);
        pencil.Space.Combine(rightSide, -1, residual, residual);
        Error = pencil.DualNorm(residual, limit) / (leastEigenvalue + shift);
    }

    /// <summary>Solves for corrections until the error is at most <paramref name="target"/> or stops falling.</summary>
    public void Improve(Action<double[], double[]>? solve, double target, int corrections = MaxCorrections)
    {
        if (Error <= target)
        {
            return;
        }

        var system = pencil.Shifted(shift, solve);
        double[] residual = pencil.Space.Create(),
            correction = pencil.Space.Create();
        Check(system, residual);
        for (
            double bound = Error, before = double.PositiveInfinity;
            corrections-- > 0 && Error > target && Error < before / 2 && !WasCutOff;

        )
        {
            before = Error;
            double reduction = Math.Max(Safety * target / bound, DeepestReduction);
            Array.Clear(correction);
            var run = ConjugateGradient.Solve(
                system,
                residual,
                correction,
                reduction,
                limit with
                {
                    MaxIterations = limit.MaxIterations - Iterations,
                }
            );
            (Iterations, WasCutOff) = (Iterations + run.Lanczos.Steps, !run.HasReduced(reduction));
            pencil.Space.Combine(vector, 1, correction, vector);
            Check(system, residual);

            // Rounding keeps the residual, and so its bound, far above the error of an ill-conditioned system.
            // The size of a converged correction shows that error itself, as in iterative refinement.
            double fromCorrection =
                2 * pencil.Norm(correction) + pencil.DualNorm(run.Residual, limit) / (leastEigenvalue + shift);
            (bound, Error) = (Error, Math.Min(Error, fromCorrection));
        }
    }
}
