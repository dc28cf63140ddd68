using RationalPure.Core.Numerics;
using RationalPure.Operators.Lanes;

namespace RationalPure.Operators.Multigrid;

/// <summary>
/// Fixed cycles of one hierarchy, with a shift in each lane. Each term is positive definite, and at most the true inverse.
/// Safe from several threads; allocates nothing once it is warm.
/// </summary>
internal sealed class FixedCycles : IFixedCycles
{
    private readonly LanePool pool;
    private readonly (ShiftGroup Group, Wide Weights)[] groups;
    private readonly Pool<DoubleCycle> doubleCycles;

    /// <summary>The shifts must be increasing.</summary>
    public FixedCycles(LanePool pool, double[] shifts, double[] weights, int cycles)
    {
        (this.pool, Cycles) = (pool, cycles);
        doubleCycles = new(() => new(pool.Hierarchy));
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

    public double Contraction(SolveMonitor monitor) => groups.Max(own => pool.Contractions.Of(own.Group, monitor));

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

            systems.Block.AddTo(new LaneSum(result, weights));
        }

        Simd.Scale(scale, result);
        systems.Space.Return(input);
    }

    public void ApplyInDouble(double[] load, double[] result)
    {
        var cycle = doubleCycles.Rent();
        cycle.Apply(load, groups, Cycles, result);
        doubleCycles.Return(cycle);
    }
}
