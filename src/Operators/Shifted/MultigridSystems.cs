using System.Collections.Concurrent;
using RationalPure.Core;
using RationalPure.Operators.Lanes;
using RationalPure.Operators.Multigrid;
using RationalPure.Operators.Pencils;

namespace RationalPure.Operators.Shifted;

/// <summary>Conjugate gradients under one multigrid hierarchy, with a solve in each lane.</summary>
internal sealed class MultigridSystems(Pencil pencil, double[] shifts, Interval spectrum, Hierarchy hierarchy)
    : LaneShiftedSystems(pencil, shifts, spectrum)
{
    // One pass cannot reduce a residual further than this.
    private const double DeepestReduction = 1e-13;

    // A lane stops this far below its target, which leaves that to the slower lanes.
    private const double Spare = 0.01;

    // For systems that single precision cannot hold.
    private readonly SeparateSystems fallback = new(pencil, shifts, spectrum);

    private readonly ConcurrentDictionary<ValueList<double>, ShiftGroup> groups = new();

    public override void Pass(ShiftedSolve[] batch, bool isFirst, SolveStatistics statistics, SolveMonitor monitor)
    {
        using var workspace = hierarchy.Systems.Borrow();
        var systems = workspace.Value;
        double[] errorsBefore = Array.ConvertAll(batch, solve => solve.ResidualError);
        double[] errorPerNorm = Array.ConvertAll(batch, solve => ErrorPerNorm(solve, monitor));
        systems.Start(GroupOf(batch), Array.ConvertAll(batch, solve => solve.Residual));
        if (Iterate(systems, batch, errorPerNorm, isFirst, monitor) is not { } iterations)
        {
            for (int lane = 0; lane < batch.Length; lane++)
            {
                batch[lane].ResidualError = errorsBefore[lane];
            }

            fallback.Pass(batch, isFirst, statistics, monitor);
            return;
        }

        statistics.Iterations += iterations;
        Array.ForEach(batch, solve => solve.Iterations += iterations);
        Finish(systems.Block, batch, systems.Energies, monitor);
    }

    // Like shifts need like numbers of levels and iterations.
    protected override IEnumerable<ShiftedSolve[]> Batches(ShiftedSolve[][] solvesOfLoads) =>
        solvesOfLoads.SelectMany(siblings => siblings).OrderBy(solve => Shifts[solve.ShiftIndex]).Chunk(Wide.Lanes);

    /// <summary>The iterations that it took; null if it broke down.</summary>
    private static int? Iterate(
        LaneSystems systems,
        ShiftedSolve[] batch,
        double[] errorPerNorm,
        bool isFirst,
        SolveMonitor monitor
    )
    {
        var firstNorms = systems.Norms;
        int mostIterations = monitor.MaxIterations - batch.Max(solve => solve.Iterations);
        for (int iterations = 0; ; iterations++)
        {
            var goals = Wide.All(double.PositiveInfinity);
            bool isAnyActive = false;
            for (int lane = 0; lane < batch.Length; lane++)
            {
                batch[lane].ResidualError = errorPerNorm[lane] * systems.Norms[lane];
                goals[lane] = Math.Max(
                    Spare * batch[lane].Target / errorPerNorm[lane],
                    DeepestReduction * firstNorms[lane]
                );
                isAnyActive |= systems.Norms[lane] > goals[lane];
            }

            monitor.Step(iterations, systems.Norms[0] / firstNorms[0]);
            if (!isAnyActive || IsWithin(Safety, batch) || iterations >= mostIterations)
            {
                return iterations;
            }

            if (!systems.Step(goals))
            {
                return null;
            }

            for (int lane = 0; lane < batch.Length && isFirst; lane++)
            {
                batch[lane].Energy = systems.Energies[lane];
            }
        }
    }

    private ShiftGroup GroupOf(ShiftedSolve[] batch) =>
        groups.GetOrAdd(new(Array.ConvertAll(batch, solve => Shifts[solve.ShiftIndex])), own => new(hierarchy, own));
}
