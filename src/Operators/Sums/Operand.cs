using RationalPure.Core.Numerics;
using RationalPure.Operators.Pencils;

namespace RationalPure.Operators.Sums;

/// <summary>A vector b in rented arrays, scaled so that the entries of M·b are near 1.</summary>
/// <param name="Primal">b.</param>
/// <param name="Dual">M·b. Without a mass matrix it is the same array.</param>
/// <param name="Norm">√(b·M·b).</param>
/// <param name="Scale">The power of two that it was divided by.</param>
internal sealed record Operand(double[] Primal, double[] Dual, double Norm, double Scale)
{
    // A load is solved for to rounding, so that the dual form is linear.
    private const double MassReduction = 1e-14;

    /// <summary>How far <see cref="Primal"/> may be off, where it was solved for from <see cref="Dual"/>.</summary>
    public double PrimalError { get; init; }

    /// <summary>How far <see cref="Dual"/> may be off in the norm of M⁻¹, where it is a rounded product.</summary>
    public double DualError { get; init; }

    /// <summary>Scales a rented vector in place, and makes it <see cref="Primal"/>.</summary>
    public static Operand Of(MassNorm mass, double[] vector)
    {
        var space = mass.Space;
        double scale = space.Normalise(vector);
        if (mass.RentProduct(vector) is not { } dual)
        {
            return new(vector, vector, Math.Sqrt(space.Dot(vector, vector)), scale);
        }

        double ofDual = space.Normalise(dual);
        Simd.Scale(1 / ofDual, vector);
        double norm = Math.Sqrt(space.Dot(vector, dual));
        return new(vector, dual, norm, scale * ofDual) { DualError = Simd.Epsilon / 2 * norm };
    }

    /// <summary>Scales a rented load in place, and makes it <see cref="Dual"/>. Its error is infinite if M cannot be solved with.</summary>
    public static Operand OfLoad(MassNorm mass, double[] load, SolveMonitor monitor)
    {
        if (mass.Operator is null)
        {
            return Of(mass, load);
        }

        var space = mass.Space;
        double scale = space.Normalise(load);
        double[] primal = space.Rent();
        bool isSolved = mass.Solve(load, primal, MassReduction, monitor);
        return new(primal, load, Math.Sqrt(space.Dot(primal, load)), scale)
        {
            PrimalError = isSolved ? mass.SolveError(load, primal, monitor) : double.PositiveInfinity,
        };
    }

    /// <summary>The same for the part of a rented vector that is not null.</summary>
    public static Operand BesideNullSpace(Pencil pencil, double[] vector)
    {
        pencil.NullSpace.RemoveWholly(vector, isLoad: false);
        return Of(pencil.Mass, vector);
    }

    public void ReturnTo(VectorSpace space) => space.Return(Primal, Dual == Primal ? null : Dual);
}
