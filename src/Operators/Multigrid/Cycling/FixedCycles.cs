using System.Numerics;
using System.Runtime.CompilerServices;
using RationalPure.Core.Numerics;
using RationalPure.Operators.Lanes;

namespace RationalPure.Operators.Multigrid;

/// <summary>Shifts that share a cycle, and the weight of each in a sum.</summary>
internal sealed record WeightedShifts(ShiftGroup Group, Wide Weights);

/// <summary>
/// Σ weight·(A + shift·M)⁻¹·b with a fixed number of cycles for each inverse, and a shift in each lane. Each term is
/// positive definite, and at most the true inverse. It serves one thread, and allocates nothing.
/// </summary>
/// <typeparam name="T">The precision to which it is linear.</typeparam>
internal sealed class FixedCycles<T>
    where T : unmanaged
{
    private readonly Hierarchy hierarchy;
    private readonly Cycle<T> cycle;
    private readonly Sweeper.Kernel writeLoad;
    private readonly Sweeper.Kernel addSolution;
    private readonly VectorSpace space;
    private readonly double[] input;
    private readonly double[] sum;
    private Wide weights;

    public FixedCycles(Hierarchy hierarchy)
    {
        this.hierarchy = hierarchy;
        cycle = new(hierarchy);
        writeLoad = WriteLoad;
        addSolution = AddSolution;
        space = new(hierarchy.Pencil.Size);
        input = space.Create();
        sum = space.Create();
    }

    /// <summary>Increasing shifts, as many to a group as there are lanes. Each visits the same levels in either precision.</summary>
    public static WeightedShifts[] Group(Hierarchy hierarchy, double[] shifts, double[] weights)
    {
        List<WeightedShifts> groups = [];
        for (int first = 0; first < shifts.Length; first += Vector<T>.Count)
        {
            var lanes = first..Math.Min(shifts.Length, first + Vector<T>.Count);
            int depth = new ShiftGroup(hierarchy, [shifts[first - first % Wide.Lanes]]).Depth;
            groups.Add(new(new(hierarchy, shifts[lanes], depth), Wide.Of(weights[lanes].ElementAtOrDefault)));
        }

        return [.. groups];
    }

    /// <summary>Overwrites the result, which may be the load itself.</summary>
    public void Apply(WeightedShifts[] groups, int cycles, double[] load, double[] result)
    {
        load.CopyTo(input, 0);
        double scale = space.Normalise(input);
        Array.Clear(sum);
        foreach (var (group, ofGroup) in groups)
        {
            weights = ofGroup * Wide.All(hierarchy.Scale);
            cycle.Sweeper.Forward(writeLoad);
            for (int k = 0; k < cycles; k++)
            {
                if (k > 0)
                {
                    cycle.TakeResidual();
                }

                cycle.Run(group);
                cycle.Sweeper.Forward(addSolution);
            }
        }

        Simd.Scale(scale, sum);
        sum.CopyTo(result, 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Wide WriteLoad(int start, int end)
    {
        var loads = cycle.Smoother.Load.Span;
        for (int row = start; row < end; row++)
        {
            double entry = (hierarchy.RowScales?[row] ?? 1) * input[hierarchy.Pencil.Original(row)];
            loads[row] = Precision<T>.From(Wide.All(entry));
        }

        return default;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Wide AddSolution(int start, int end)
    {
        var solutions = cycle.Smoother.Solution.Span;
        for (int row = start; row < end; row++)
        {
            double entry = (weights * Precision<T>.Widen(solutions[row])).Sum();
            sum[hierarchy.Pencil.Original(row)] += (hierarchy.RowScales?[row] ?? 1) * entry;
        }

        return default;
    }
}
