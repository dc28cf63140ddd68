using RationalPure.Core;
using RationalPure.Core.Numerics;

namespace RationalPure.Operators.Krylov;

/// <summary>
/// The conjugate gradient recurrence from x = 0, a step at a time. What to do with its directions is the caller's
/// affair. Disposing of it returns its vectors to their space.
/// </summary>
internal sealed class ConjugateGradient : IDisposable
{
    private readonly LinearSystem system;
    private readonly VectorSpace space;
    private readonly double[] product;
    private readonly double[]? preconditioned;
    private double curvature;

    /// <summary>Starts from a copy of the right-hand side.</summary>
    public ConjugateGradient(LinearSystem system, double[] rightSide)
    {
        this.system = system;
        space = system.Space;
        product = space.Rent();
        preconditioned = system.Precondition is null ? null : space.Rent();
        Direction = space.RentZeros();
        Residual = space.RentCopy(rightSide);
        Alignment = space.Dot(Residual, Residual);
        FirstNorm = Math.Sqrt(Alignment);
        ResidualNorm = FirstNorm;
    }

    public double[] Residual { get; private set; }

    public double[] Direction { get; }

    public double ResidualNorm { get; private set; }

    public double FirstNorm { get; }

    public int Steps { get; private set; }

    /// <summary>Where to record the steps, for a caller that wants Ritz values.</summary>
    public Tridiagonal? Lanczos { get; init; }

    /// <summary>r·B·r for the residual that the direction came from, and the preconditioner B.</summary>
    public double Alignment { get; private set; }

    /// <summary>The multiple of the last direction in this one.</summary>
    public double Beta { get; private set; }

    /// <summary>The step along this direction.</summary>
    public double Alpha { get; private set; }

    /// <summary>Whether <see cref="Direction"/> is a p with p·K·p ≤ 0, so that there is no further step.</summary>
    public bool HasBrokenDown { get; private set; }

    /// <summary>Steps until the residual has fallen by <paramref name="reduction"/>, adding to the <paramref name="solution"/> if one is wanted.</summary>
    /// <returns>False if it broke down or met the iteration limit.</returns>
    public bool Reduce(double reduction, double[]? solution, SolveMonitor monitor)
    {
        while (!HasReduced(reduction) && Steps < monitor.MaxIterations)
        {
            monitor.Step(Steps, ResidualNorm / FirstNorm);
            if (!FindDirection())
            {
                return false;
            }

            if (solution is not null)
            {
                space.Combine(solution, Alpha, Direction, solution);
            }

            Advance(Residual);
        }

        return HasReduced(reduction);
    }

    public bool HasReduced(double reduction) => ResidualNorm <= reduction * FirstNorm;

    /// <summary>Scales the recurrence back to its first size, which leaves its steps as they are.</summary>
    public void Renormalise()
    {
        double factor = FirstNorm / ResidualNorm;
        Simd.Scale(factor, Residual);
        Simd.Scale(factor, Direction);
        Simd.Scale(factor, product);
        Alignment *= factor * factor;
        curvature *= factor * factor;
        ResidualNorm = FirstNorm;
    }

    /// <summary>Finds the next direction and the step along it. False if it breaks down.</summary>
    /// <exception cref="ArgumentException">The preconditioner is not positive definite, or a product is not finite.</exception>
    public bool FindDirection()
    {
        double lastAlignment = Alignment;
        Alignment = preconditioned is null ? ResidualNorm * ResidualNorm : Precondition(preconditioned);

        if (system.PreconditionerMayFail && !(double.IsFinite(Alignment) && Alignment > 0))
        {
            HasBrokenDown = true;
            return false;
        }

        // With a preconditioner, β and α come from conjugacy and a true line search, so that it may be inexact or vary.
        // Only the classical ones keep the Ritz values inside the spectrum once the residual is rounding.
        bool isFlexible = preconditioned is not null && Lanczos is null;
        if (Steps > 0)
        {
            Beta = isFlexible ? -space.Dot(preconditioned!, product) / curvature : Alignment / lastAlignment;
        }

        space.Combine(preconditioned ?? Residual, Beta, Direction, Direction);
        curvature = system.ApplyAndDot(Direction, product);
        if (!double.IsFinite(curvature))
        {
            throw new ArgumentException($"The {system.Name} gave a product that is not finite.");
        }

        // A residual grows by at most √κ, so this much shows a p that is null but for rounding.
        bool hasDiverged = Simd.Epsilon * ResidualNorm > FirstNorm;
        HasBrokenDown = curvature <= 0 || Alignment <= 0 || hasDiverged;
        if (HasBrokenDown)
        {
            return false;
        }

        Alpha = (isFlexible ? space.Dot(Direction, Residual) : Alignment) / curvature;
        Lanczos?.Add(Alignment / curvature, Alignment / lastAlignment);
        Steps++;
        return true;
    }

    /// <summary>Takes the step, and writes the new residual to <paramref name="next"/>. If that is another vector, the old one becomes the caller's.</summary>
    public void Advance(double[] next)
    {
        double square = space.CombineAndSquare(Residual, -Alpha, product, next);
        if (system.Deflated is { } nullSpace)
        {
            nullSpace.RemoveFromLoad(next);
            square = space.Dot(next, next);
        }

        ResidualNorm = Math.Sqrt(square);
        Residual = next;
    }

    public void Dispose() => space.Return(product, preconditioned, Direction, Residual);

    private double Precondition(double[] result)
    {
        system.Precondition!(Residual, result);
        system.Deflated?.Remove(result);
        double alignment = space.Dot(Residual, result);

        // Later, a residual that is only rounding can give this too, which is a breakdown and no fault.
        bool isFault = !double.IsFinite(alignment) || (alignment <= 0 && Steps == 0 && system.Deflated is null);
        if (isFault && !system.PreconditionerMayFail)
        {
            throw new ArgumentException(
                $"The solver for the {system.Name} is not positive definite: it gave an x with b·x = {Format.Of(alignment)}."
            );
        }

        return alignment;
    }
}
