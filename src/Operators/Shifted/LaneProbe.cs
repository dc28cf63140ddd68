using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RationalPure.Core.Numerics;
using RationalPure.Operators.Multigrid;

namespace RationalPure.Operators.Shifted;

/// <summary>Probes a spectrum in a few multigrid cycles. With a random load in each lane, a modest reduction proves a bound.</summary>
internal sealed class LaneProbe(Pencil pencil, LanePool pool, int patience) : ISpectrumProbe
{
    private const ulong Seed = 5;

    private readonly LanePool.Workspace workspace = pool.Borrow();

    public int Patience => patience;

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
            if (!Systems.Step(default, Project))
            {
                Systems.CopyDirection(0, vector);
                return steps;
            }
        }

        Systems.CopyLane(Systems.Solution, 0, vector);
        return steps;
    }

    public Verdict Test(double bound, double[] refutation, SolveMonitor monitor)
    {
        WriteRandomLoads();
        Systems.StartFromResidual(new(pool.Hierarchy, [-bound]));
        double first = Systems.Norms[0];
        double chancePerNorm = ISpectrumProbe.Density / Math.Sqrt(pool.Hierarchy.MassScale);
        var lanes = Enumerable.Range(0, Wide.Lanes);
        for (int step = 1; step <= patience; step++)
        {
            if (!Systems.Step(default, Project))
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

    public void Dispose() => workspace.Dispose();

    /// <summary>Uniform entries times the root of M's diagonal, so that the residuals' norm sees them all alike.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteRandomLoads()
    {
        var random = new SplitMix(Seed + (ulong)pencil.NullSpace.Modes.Count);
        double[] masses = Systems.Pencil.MassDiagonal;
        var loads = Systems.Residual;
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

    private void Project()
    {
        var vectors = Systems.Smoother.Solution;
        foreach (var mode in pencil.NullSpace.Modes)
        {
            Subtract(
                mode.Rows,
                mode.Dual,
                mode.Vector,
                row => Wide.Of(vectors.Span[row]),
                (row, change) => vectors.Span[row] += change.Narrow()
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
