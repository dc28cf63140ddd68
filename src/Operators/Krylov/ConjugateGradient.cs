using RationalPure.Core;
using RationalPure.Core.Numerics;

namespace RationalPure.Operators.Krylov;

/// <summary>
/// The conjugate gradient recurrence from x = 0, a step at a time. What to do with its directions is the caller's
/// affair.
/// </summary>
internal sealed class ConjugateGradient
{
    private readonly LinearSystem system;
    private readonly VectorSpace space;
    private readonly double[] product;
    private readonly double[]? preconditioned;
    private double alignment;
    private double curvature;

    /// <summary>Takes ownership of <paramref name="residual"/>, which starts as the right-hand side.</summary>
    public ConjugateGradient(LinearSystem system, double[] residual)
    {
        (this.system, space, Residual) = (system, system.Space, residual);
        (product, Direction) = (space.Create(), space.Create());
        preconditioned = system.Precondition is null ? null : space.Create();
        ResidualNorm = FirstNorm = Math.Sqrt(alignment = space.Dot(residual, residual));
    }

    public double[] Residual { get; private set; }

    public double[] Direction { get; }

    public double ResidualNorm { get; private set; }

    public double FirstNorm { get; }

    public Tridiagonal Lanczos { get; } = new();

    /// <summary>The multiple of the last direction in this one.</summary>
    public double Beta { get; private set; }

    /// <summary>The step along this direction.</summary>
    public double Alpha { get; private set; }

    /// <summary>
    /// Reduces the residual of <paramref name="rightSide"/> by <paramref name="reduction"/>, adding the solution to
    /// <paramref name="solution"/>.
    /// </summary>
    public static ConjugateGradient Solve(
        LinearSystem system,
        double[] rightSide,
        double[] solution,
        double reduction,
        Watch watch
    )
    {
        var iteration = new ConjugateGradient(system, LongArray.Copy(rightSide));
        while (!iteration.HasReduced(reduction) && iteration.Lanczos.Steps < watch.MaxIterations)
        {
            watch.Step(iteration.Lanczos.Steps, iteration.ResidualNorm / iteration.FirstNorm);
            iteration.Aim();
            system.Space.Combine(solution, iteration.Alpha, iteration.Direction, solution);
            iteration.Advance(iteration.Residual);
        }

        return iteration;
    }

    public bool HasReduced(double reduction) => ResidualNorm <= reduction * FirstNorm;

    /// <summary>Scales the recurrence back to its first size, which leaves its steps as they are. Returns that size.</summary>
    public double Renormalise()
    {
        double factor = FirstNorm / ResidualNorm;
        Array.ForEach([Residual, Direction, product], vector => Simd.Scale(factor, vector));
        (alignment, curvature) = (alignment * factor * factor, curvature * factor * factor);
        return ResidualNorm = FirstNorm;
    }

    /// <summary>Finds the next direction and the step along it.</summary>
    /// <exception cref="ArgumentException">The system is not positive definite, or not finite.</exception>
    public void Aim()
    {
        double before = alignment;
        alignment = ResidualNorm * ResidualNorm;
        if (preconditioned is not null)
        {
            system.Precondition!(Residual, preconditioned);
            alignment = space.Dot(Residual, preconditioned);
            if (!double.IsFinite(alignment) || alignment <= 0)
            {
                throw new ArgumentException(
                    $"The solver for the {system.Name} is not positive definite: it gave an x with b·x = {Format.Of(alignment)}."
                );
            }
        }

        // With a preconditioner, β and α come from conjugacy and a true line search, so that it may be inexact or vary.
        Beta =
            Lanczos.Steps == 0 ? 0
            : preconditioned is null ? alignment / before
            : -space.Dot(preconditioned, product) / curvature;
        space.Combine(preconditioned ?? Residual, Beta, Direction, Direction);
        curvature = system.ApplyAndDot(Direction, product);
        if (!double.IsFinite(curvature) || curvature <= 0)
        {
            throw new ArgumentException(
                double.IsFinite(curvature)
                    ? $"The {system.Name} is not positive definite: there is an x with x·Ax = {Format.Short(curvature)}."
                    : $"The {system.Name} gave a product that is not finite."
            );
        }

        Alpha = (preconditioned is null ? alignment : space.Dot(Direction, Residual)) / curvature;
        Lanczos.Add(alignment / curvature, alignment / before);
    }

    /// <summary>
    /// Takes the step, and writes the new residual to <paramref name="next"/>, which may be the old one.
    /// </summary>
    public void Advance(double[] next)
    {
        ResidualNorm = Math.Sqrt(space.CombineAndSquare(Residual, -Alpha, product, next));
        Residual = next;
    }
}
