using RationalPure.Core;

namespace RationalPure.Operators.Shifted;

/// <summary>One way to solve the shifted systems of a pencil, with any null space. Safe to use from several threads.</summary>
internal abstract class PencilSolver
{
    /// <summary>What to tell the user.</summary>
    public abstract string Name { get; }

    /// <summary>It is a poor fit for a pencil whose condition number is above this.</summary>
    public double WorstCondition { get; init; } = double.PositiveInfinity;

    /// <summary>It is a poor fit too if a solve for the spectrum takes more iterations than this.</summary>
    public int Patience { get; init; } = int.MaxValue;

    /// <summary>How many shifts it solves for the cost of one.</summary>
    public virtual int SolvesAtOnce => 1;

    /// <summary>The solver to go on with, once this one has found a spectrum.</summary>
    public virtual PencilSolver AfterTrial => this;

    /// <summary>About the multiplications of a workload. Shifts that go together cost what the least of them does.</summary>
    public virtual double Cost(Pencil pencil, Workload workload)
    {
        double ofLoad = workload
            .Shifts.Order()
            .Chunk(SolvesAtOnce)
            .Sum(some => SolveCost(pencil, workload.ConditionAt(some[0])));
        return (double)workload.Stages * workload.Vectors * ofLoad;
    }

    /// <summary>About the multiplications of one solve with a shifted matrix of this condition number.</summary>
    public virtual double SolveCost(Pencil pencil, double condition)
    {
        // CG takes √κ/2·ln(2/1e-8) steps, each of which also passes a few times over its vectors.
        const double StepsPerRoot = 10;
        const double StepCost = 1.5;
        return StepsPerRoot * Math.Sqrt(condition) * StepCost * pencil.ProductCost;
    }

    /// <exception cref="ArgumentException">A factorisation shows that the matrix is indefinite.</exception>
    public abstract ISpectrumProbe Probe(Pencil pencil, ZeroLevel zero, SolveMonitor monitor);

    /// <summary>Does the work that all right-hand sides share.</summary>
    public abstract ShiftedSystems Prepare(Pencil pencil, double[] shifts, Interval spectrum, SolveMonitor monitor);
}

/// <summary>What the solves of one application took and saw.</summary>
internal sealed class SolveStatistics
{
    public int Iterations { get; set; }

    /// <summary>Whether the run in hand was cut short.</summary>
    public bool HitIterationLimit { get; set; }

    /// <summary>The Ritz values of unshifted CG, if any has run. They lie inside the spectrum.</summary>
    public Interval? RitzInterval { get; set; }

    /// <summary>Forgets what earlier runs saw. Their iterations still count.</summary>
    public void BeginRun()
    {
        HitIterationLimit = false;
        RitzInterval = null;
    }
}
