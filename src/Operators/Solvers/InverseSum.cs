using RationalPure.Core.Planning;
using RationalPure.Operators.Krylov;
using RationalPure.Operators.Pencils;

namespace RationalPure.Operators.Solvers;

/// <summary>
/// Σ weight·(A + shift·M)⁻¹, with each inverse replaced by a fixed number of steps x += B·(b − (A + shift·M)·x) of an
/// approximate inverse B. It is linear and symmetric, and allocates nothing once it is warm.
/// </summary>
internal class InverseSum(Pencil pencil, PreconditionerSum sum, Action<double[], double[]>[] inverses)
{
    /// <summary>A bound on the share of the error that one step leaves, for any of the shifts.</summary>
    public double Contraction(SolveMonitor monitor)
    {
        double worst = 0;
        foreach (var (shift, inverse) in sum.Shifts.Zip(inverses))
        {
            worst = Math.Max(worst, CycleRate.Contraction(pencil.Shifted(shift, inverse), monitor));
        }

        return worst;
    }

    /// <summary>Overwrites the vector with the sum times it.</summary>
    /// <param name="vector">A load.</param>
    /// <param name="cycles">The steps for each inverse.</param>
    /// <param name="isInDouble">Whether it must be linear to double precision, even where single would save time.</param>
    public virtual void Apply(double[] vector, int cycles, bool isInDouble)
    {
        var space = pencil.Space;
        double[] load = space.RentCopy(vector);
        double[] x = space.Rent();
        double[] residual = space.Rent();
        double[] correction = space.Rent();
        Array.Clear(vector);
        for (int j = 0; j < inverses.Length; j++)
        {
            inverses[j](load, x);
            for (int cycle = 1; cycle < cycles; cycle++)
            {
                pencil.WriteRoundedResidual(sum.Shifts[j], load, x, residual);
                inverses[j](residual, correction);
                space.Combine(x, 1, correction, x);
            }

            space.Combine(vector, sum.Weights[j], x, vector);
        }

        space.Return(load, x, residual, correction);
    }
}
