using RationalPure.Operators.Krylov;
using RationalPure.Operators.Pencils;

namespace RationalPure.Operators.Spectra;

/// <summary>Looks for the least eigenvalue by conjugate gradients on one system at a time, under any preconditioner or none.</summary>
internal sealed class CgTester(Pencil pencil, Action<double[], double[]>? precondition, int iterationLimit)
    : IEigenvalueTester
{
    // Each null vector that is found comes from a load of its own, or the next would lack its part.
    private readonly ulong seed = 1000 + (ulong)pencil.NullSpace.Modes.Count;

    public int IterationLimit => iterationLimit;

    public int Invert(double[] vector, double reduction, SolveMonitor monitor)
    {
        using var iteration = new ConjugateGradient(pencil.Shifted(0, precondition), vector);
        Array.Clear(vector);
        iteration.Reduce(reduction, vector, monitor);
        if (iteration.HasBrokenDown)
        {
            iteration.Direction.CopyTo(vector, 0);
        }

        return iteration.Steps + 1;
    }

    public Verdict Test(double bound, double[] refutation, SolveMonitor monitor)
    {
        double[] load = pencil.Space.Random(seed);
        pencil.NullSpace.RemoveFromLoad(load);
        using var iteration = new ConjugateGradient(pencil.Shifted(-bound, precondition), load);
        pencil.Space.Return(load);
        double reduction = RandomLoad.Chance / RandomLoad.Density / iteration.FirstNorm;
        if (iteration.Reduce(reduction, solution: null, monitor.AtMost(iterationLimit)))
        {
            return Verdict.Proved;
        }

        iteration.Direction.CopyTo(refutation, 0);
        return iteration.HasBrokenDown ? Verdict.Refuted : Verdict.Undecided;
    }

    public void Dispose() { }
}
