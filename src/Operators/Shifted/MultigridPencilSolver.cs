using RationalPure.Core;
using RationalPure.Operators.Lanes;
using RationalPure.Operators.Multigrid;

namespace RationalPure.Operators.Shifted;

/// <summary>Conjugate gradients under one multigrid hierarchy, with the shifts side by side in SIMD lanes.</summary>
internal sealed class MultigridPencilSolver : PencilSolver
{
    // The iterations of a solve where the cycle is a good fit.
    private const double UsualIterations = 14;

    // A good fit finds the least eigenvalue in this many cycles, and takes at most a third of them for any one solve.
    private const int TrialCycles = 36;

    // A cycle that needs more iterations than this for a few digits is a poor fit.
    private const int MostCycles = 60;

    // Where nothing else fits, even this many iterations are sooner done than plain CG.
    private const double MostIterations = 2000;

    // The spectrum and the shifts of a usual job take as long as this many solves without a shift.
    private const double SolvesPerJob = 3;

    private readonly LanePool pool;
    private readonly double iterations;

    public MultigridPencilSolver(LanePool pool, double iterations = UsualIterations)
    {
        this.pool = pool;
        this.iterations = iterations;
        Patience = (int)Math.Max(MostCycles, iterations);
    }

    public override string Name => "multigrid";

    public override int SolvesAtOnce => Wide.Lanes;

    public override PencilSolver AfterTrial => new MultigridPencilSolver(pool, iterations);

    /// <summary>The cycles that the search for the least eigenvalue may take in all.</summary>
    private int CyclesInAll { get; init; } = int.MaxValue;

    /// <summary>One that gives up unless the cycle is a good fit.</summary>
    public static MultigridPencilSolver OnTrial(LanePool pool) =>
        new(pool) { Patience = TrialCycles / 3, CyclesInAll = TrialCycles };

    /// <summary>Rising counts of a solve's iterations, from the first cycles. The last has settled, or is infinite.</summary>
    public static IEnumerable<double> IterationCounts(LanePool pool, Pencil pencil, SolveMonitor monitor)
    {
        using var probe = new LaneProbe(pencil, pool, MostCycles);
        foreach (double iterations in probe.IterationCounts(monitor.Begin("finding the spectrum")))
        {
            if (!(iterations <= MostIterations))
            {
                yield return double.PositiveInfinity;
                yield break;
            }

            yield return iterations;
        }
    }

    /// <summary>One whose solves take these iterations. It gives up on a spectrum that takes more cycles than it can afford.</summary>
    public static MultigridPencilSolver Measured(LanePool pool, double iterations, double affordable) =>
        new(pool, iterations) { CyclesInAll = (int)Math.Clamp(2 * affordable, TrialCycles, int.MaxValue) };

    /// <summary>The iterations of a solve at which a usual job has this cost.</summary>
    public static double IterationsFor(double cost, Pencil pencil) => cost / (SolvesPerJob * IterationCost(pencil));

    public override double SolveCost(Pencil pencil, double condition) => iterations * IterationCost(pencil);

    // Solves for several vectors share the lanes too.
    public override double Cost(Pencil pencil, Workload workload)
    {
        double batches = Math.Ceiling((double)workload.Shifts.Length * workload.Vectors / Wide.Lanes);
        return workload.Stages * batches * SolveCost(pencil, workload.ConditionAt(0));
    }

    public override ISpectrumProbe Probe(Pencil pencil, ZeroLevel zero, SolveMonitor monitor) =>
        new LaneProbe(pencil, pool, Patience) { StepsLeft = CyclesInAll };

    public override ShiftedSystems Prepare(Pencil pencil, double[] shifts, Interval spectrum, SolveMonitor monitor)
    {
        // The lanes do not deflate, so a null space that A blurs needs one system at a time.
        return pencil.NullSpace.IsSharp
            ? new MultigridSystems(pencil, shifts, spectrum, pool)
            : SeparateSystems.Under(MultigridSolver.Cycles(pool, shifts), pencil, shifts, spectrum);
    }

    /// <summary>A step in all lanes passes five times over the entries, and many times over its wide vectors.</summary>
    private static double IterationCost(Pencil pencil) =>
        5.0 * ((CsrMatrix)pencil.Matrix).Values.Length + 50 * pencil.WholeSize;
}
