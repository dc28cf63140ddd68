using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RationalPure.Core.Numerics;
using RationalPure.Operators.Krylov;
using RationalPure.Operators.Lanes;
using RationalPure.Operators.Multigrid;

namespace RationalPure.Operators.Shifted;

/// <summary>Probes a spectrum in a few multigrid cycles. With a random load in each lane, a modest reduction proves a bound.</summary>
internal sealed class LaneProbe(Pencil pencil, LanePool pool, int patience) : ISpectrumProbe
{
    private const ulong Seed = 5;

    private readonly LanePool.Workspace workspace = pool.Borrow();

    /// <summary>The steps that all its work may still take.</summary>
    public int StepsLeft { get; set; } = int.MaxValue;

    public int Patience => Math.Min(patience, StepsLeft);

    private LaneSystems Systems => workspace.Systems;

    public int Invert(double[] vector, double reduction, SolveMonitor monitor)
    {
        Systems.Start(new(pool.Hierarchy, [0]), [vector]);
        double first = Systems.Norms[0];
        int steps = 0;
        while (steps < monitor.MaxIterations && Systems.Norms[0] > reduction * first)
        {
            monitor.Step(steps, Systems.Norms[0] / first);
            steps++;
            if (!Step())
            {
                Systems.CopyDirection(0, vector);
                return steps;
            }
        }

        Systems.Block.CopyLane(Systems.Block.Solution, 0, vector);
        return steps;
    }

    public Verdict Test(double bound, double[] refutation, SolveMonitor monitor)
    {
        WriteRandomLoads();
        Systems.StartFromResidual(new(pool.Hierarchy, [-bound]));
        double first = Systems.Norms[0];
        double chancePerNorm = ISpectrumProbe.Density / Math.Sqrt(pool.Hierarchy.MassScale);
        var lanes = Enumerable.Range(0, Wide.Lanes);
        for (int step = 1, most = Patience; step <= most; step++)
        {
            if (!Step())
            {
                Systems.CopyDirection(lanes.FirstOrDefault(lane => !(Systems.Steps[lane] > 0)), refutation);
                return Verdict.Refuted;
            }

            monitor.Step(step, Systems.Norms[0] / first);
            double chance = lanes.Aggregate(1.0, (product, lane) => product * chancePerNorm * Systems.Norms[lane]);
            if (chance <= ISpectrumProbe.Chance)
            {
                return Verdict.Proved;
            }
        }

        return Verdict.Undecided;
    }

    /// <summary>
    /// After each step, about the iterations of a solve, from the least Ritz value of the cycle times the matrix. The count
    /// only rises, and is infinite once the cycle breaks down. It ends when the steps are a fair share of it.
    /// </summary>
    public IEnumerable<double> IterationCounts(SolveMonitor monitor)
    {
        // CG's bound is √κ/2·ln(2/1e-8) steps, but a cycle's spectrum is sparse at its foot, and a shift mends it.
        const double StepsPerRoot = 7;
        const double SettledShare = 0.3;
        const int LeastSteps = 4;
        WriteRandomLoads();
        Systems.StartFromResidual(new(pool.Hierarchy, [0]));
        double first = Systems.Norms[0];
        var lanczos = new Tridiagonal();
        double iterations = 0;
        while (lanczos.Steps < Math.Max(LeastSteps, SettledShare * iterations))
        {
            double before = Systems.Alignments[0];
            if (!Step())
            {
                yield return double.PositiveInfinity;
                yield break;
            }

            lanczos.Add(Systems.Steps[0], lanczos.Steps == 0 ? 0 : Systems.Alignments[0] / before);
            monitor.Step(lanczos.Steps, Systems.Norms[0] / first);
            iterations = StepsPerRoot / Math.Sqrt(lanczos.RitzInterval.Lower);
            yield return iterations;
        }
    }

    public void Dispose() => workspace.Dispose();

    /// <summary>Uniform entries times the root of M's diagonal, so that the residuals' norm sees them all alike.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteRandomLoads()
    {
        var random = new SplitMix(Seed + (ulong)pencil.NullSpace.Modes.Count);
        double[] masses = pool.Hierarchy.Pencil.MassDiagonal;
        var loads = Systems.Block.Residual;
        var entries = MemoryMarshal.Cast<Wide, double>(loads.Span);
        for (int row = 0; row < masses.Length; row++)
        {
            double root = Math.Sqrt(masses[row] * pool.Hierarchy.MassScale);
            foreach (ref double entry in entries.Slice(row * Wide.Lanes, Wide.Lanes))
            {
                entry = root * (2 * random.Next() - 1);
            }
        }

        foreach (var mode in pencil.NullSpace.Modes)
        {
            Subtract(
                mode.Rows,
                mode.Vector,
                mode.Dual,
                row => loads.Span[row],
                (row, change) => loads.Span[row] += change
            );
        }
    }

    private bool Step()
    {
        StepsLeft--;
        return Systems.Step(default, Project);
    }

    private void Project()
    {
        var vectors = Systems.Smoother.Solution;
        double[]? scales = Systems.RowScales;
        foreach (var mode in pencil.NullSpace.Modes)
        {
            Subtract(
                mode.Rows,
                mode.Dual,
                mode.Vector,
                row => Wide.Of(vectors.Span[row]) * Wide.All(scales?[row] ?? 1),
                (row, change) => vectors.Span[row] += (change * Wide.All(1 / (scales?[row] ?? 1))).Narrow()
            );
        }
    }

    /// <summary>x −= (test·x)·direction, in every lane.</summary>
    private void Subtract(int[] rows, double[] test, double[] direction, Func<int, Wide> read, Action<int, Wide> add)
    {
        var stored = Systems.Pencil;
        var amounts = default(Wide);
        for (int k = 0; k < rows.Length; k++)
        {
            amounts = amounts.Plus(Wide.All(-test[k]), read(stored.Place(rows[k])));
        }

        for (int k = 0; k < rows.Length; k++)
        {
            add(stored.Place(rows[k]), amounts * Wide.All(direction[k]));
        }
    }
}
