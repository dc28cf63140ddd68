using RationalPure.Core;
using RationalPure.Operators.Multigrid;

namespace RationalPure.Operators.Shifted;

/// <summary>Conjugate gradients under one multigrid hierarchy, with the shifts side by side in SIMD lanes.</summary>
internal sealed class MultigridPencilSolver : PencilSolver
{
    // A cycle that needs more iterations than this for a few digits is a poor fit.
    private const int MostCycles = 60;

    // About a dozen iterations, each of which costs ten products.
    private const double ProductsPerSolve = 120;

    private readonly LanePool pool;

    public MultigridPencilSolver(LanePool pool)
    {
        this.pool = pool;
        Patience = MostCycles;
    }

    public override string Name => "multigrid";

    public override int SolvesAtOnce => Wide.Lanes;

    public override double SolveCost(Pencil pencil, double condition) => ProductsPerSolve * pencil.ProductCost;

    public override ISpectrumProbe Probe(Pencil pencil, ZeroLevel zero, SolveMonitor monitor) =>
        new LaneProbe(pencil, pool, Patience);

    public override ShiftedSystems Prepare(Pencil pencil, double[] shifts, Interval spectrum, SolveMonitor monitor)
    {
        // The lanes do not deflate, so a null space that A blurs needs one system at a time.
        return pencil.NullSpace.IsSharp
            ? new MultigridSystems(pencil, shifts, spectrum, pool)
            : new SeparateSystems(pencil, shifts, spectrum, MultigridSolver.Cycles(pool, shifts));
    }
}
