using RationalPure.Core.Numerics;
using RationalPure.Operators.Krylov;

namespace RationalPure.Operators.Multigrid;

/// <summary>
/// Σ weight·(A + shift·M)⁻¹ with each inverse replaced by a fixed number of cycles: linear and symmetric. Each term is
/// positive definite, and at most the true inverse. Safe from several threads; allocates nothing once it is warm.
/// </summary>
internal sealed class FixedCycles
{
    private readonly LanePool pool;
    private readonly (ShiftGroup Group, Wide Weights)[] groups;

    /// <summary>The shifts must be increasing.</summary>
    public FixedCycles(LanePool pool, double[] shifts, double[] weights, int cycles)
    {
        (this.pool, Cycles) = (pool, cycles);
        groups =
        [
            .. shifts
                .Chunk(Wide.Lanes)
                .Zip(weights.Chunk(Wide.Lanes), (some, theirs) =>
                    (new ShiftGroup(pool.Hierarchy, some), Wide.Of(theirs.ElementAtOrDefault))
                ),
        ];
    }

    public int Cycles { get; }

    /// <summary>A bound on the share of the error that one cycle leaves, for any of the shifts, from Lanczos runs.</summary>
    public double Contraction(SolveMonitor monitor)
    {
        // The Ritz value has settled to a few percent by then.
        const int Steps = 24;
        const double Margin = 1.2,
            Exhausted = 1e-12;
        using var workspace = pool.Borrow();
        var (systems, least) = (workspace.Systems, 1.0);
        foreach (var (group, _) in groups)
        {
            systems.Start(group, [systems.Space.Random(1)]);
            var (runs, goals) = (
                Enumerable.Range(0, Wide.Lanes).Select(_ => new Tridiagonal()).ToArray(),
                systems.Norms * Wide.All(Exhausted)
            );
            for (int step = 0; step < Steps; step++)
            {
                monitor.Cancellation.ThrowIfCancellationRequested();
                var (norms, before) = (systems.Norms, systems.Alignments);
                if (!systems.Step(goals))
                {
                    return 1;
                }

                foreach (int lane in Enumerable.Range(0, Wide.Lanes).Where(lane => norms[lane] > goals[lane]))
                {
                    runs[lane].Add(systems.Steps[lane], step == 0 ? 0 : systems.Alignments[lane] / before[lane]);
                }
            }

            least = Math.Min(least, runs.Min(run => run.RitzInterval.Lower));
        }

        return 1 - least / Margin;
    }

    /// <summary>Overwrites <paramref name="result"/>, which may be the load itself.</summary>
    public void Apply(double[] load, double[] result)
    {
        using var workspace = pool.Borrow();
        var systems = workspace.Systems;
        double[] input = systems.Space.RentCopy(load);
        double scale = systems.Space.Normalise(input);
        Array.Clear(result);
        foreach (var (group, weights) in groups)
        {
            systems.Start(group, [input]);
            for (int cycle = 0; cycle < Cycles; cycle++)
            {
                systems.Correct();
            }

            systems.AddTo(result, weights);
        }

        Simd.Scale(scale, result);
        systems.Space.Return(input);
    }
}
