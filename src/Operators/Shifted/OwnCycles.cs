using RationalPure.Core.Numerics;

namespace RationalPure.Operators.Shifted;

/// <summary>Fixed cycles of an operator's own preconditioner B for each shift: x += B·(b − K·x).</summary>
internal sealed class OwnCycles(Pencil pencil, IOwnPreconditioners own, double[] shifts, double[] weights, int cycles)
    : IFixedCycles
{
    // The power method approaches from below, and after this many steps has come within this share of the gap to 1.
    private const int PowerSteps = 20;
    private const double Margin = 0.2;
    private const ulong Seed = 5;

    private readonly Action<double[], double[]>[] preconditioners = Array.ConvertAll(shifts, own.For);

    public int Cycles => cycles;

    private VectorSpace Space => pencil.Space;

    public double Contraction(SolveMonitor monitor)
    {
        double[] noLoad = Space.RentZeros();
        double worst = 0;
        for (int j = 0; j < shifts.Length; j++)
        {
            double[] error = Space.Random(Seed);
            double length = pencil.Mass.Norm(error);
            for (int step = 0; step < PowerSteps && length > 0; step++)
            {
                monitor.Step(step, length);
                Simd.Scale(1 / length, error);
                Correct(j, noLoad, error);
                pencil.NullSpace.Remove(error);
                length = pencil.Mass.Norm(error);
            }

            worst = Math.Max(worst, length);
            Space.Return(error);
        }

        Space.Return(noLoad);
        return worst + Margin * Math.Abs(1 - worst);
    }

    public void Apply(double[] load, double[] result)
    {
        double[] input = Space.RentCopy(load);
        double[] x = Space.Rent();
        Array.Clear(result);
        for (int j = 0; j < shifts.Length; j++)
        {
            preconditioners[j](input, x);
            for (int cycle = 1; cycle < cycles; cycle++)
            {
                Correct(j, input, x);
            }

            Space.Combine(result, weights[j], x, result);
        }

        Space.Return(input, x);
    }

    private void Correct(int j, double[] load, double[] x)
    {
        double[] residual = Space.Rent();
        double[] correction = Space.Rent();
        pencil.WriteRoundedResidual(shifts[j], load, x, residual);
        preconditioners[j](residual, correction);
        Space.Combine(x, 1, correction, x);
        Space.Return(residual, correction);
    }
}
