using RationalPure.Operators.Lanes;

namespace RationalPure.Operators.Multigrid;

/// <summary>
/// The cycle of <see cref="Cycle"/> on vectors of doubles, so that it is linear to their last bits but slower.
/// It serves one thread, and allocates nothing.
/// </summary>
internal sealed class DoubleCycle
{
    private readonly Hierarchy hierarchy;
    private readonly int index;
    private readonly Hierarchy.Level level;
    private readonly DoubleCycle? coarser;
    private readonly Wide[] load;
    private readonly Wide[] solution;
    private Wide shifts;

    public DoubleCycle(Hierarchy hierarchy, int index = 0)
    {
        this.hierarchy = hierarchy;
        this.index = index;
        level = hierarchy.Levels[index];
        coarser = level.Prolongation is null ? null : new(hierarchy, index + 1);
        load = new Wide[level.Matrix.Rows.Length];
        solution = new Wide[load.Length];
    }

    /// <summary>Σ weight·(A + shift·M)⁻¹·b, with so many cycles for each inverse. The result may be b itself.</summary>
    public void Apply(double[] b, (ShiftGroup Group, Wide Weights)[] terms, int cycles, double[] result)
    {
        var pencil = hierarchy.Pencil;
        for (int row = 0; row < load.Length; row++)
        {
            load[row] = Wide.All(ScaleOf(row) * b[pencil.Original(row)]);
        }

        Array.Clear(result);
        foreach (var (group, weights) in terms)
        {
            Run(group, cycles);
            for (int row = 0; row < load.Length; row++)
            {
                result[pencil.Original(row)] += hierarchy.Scale * ScaleOf(row) * (weights * solution[row]).Sum();
            }
        }

        double ScaleOf(int row) => hierarchy.RowScales?[row] ?? 1;
    }

    private void Run(ShiftGroup group, int cycles)
    {
        shifts = Wide.Of(group.OfCycle);
        if (index == group.Depth && group.Factor is { } factor)
        {
            for (int row = 0; row < load.Length; row++)
            {
                solution[row] = load[row] * Wide.All(1 / hierarchy.Scale);
            }

            factor.SolveInPlace(solution);
            return;
        }

        Array.Clear(solution);
        for (int cycle = 0; cycle < cycles; cycle++)
        {
            for (int row = 0; row < load.Length; row++)
            {
                Relax(row, group);
            }

            if (index < group.Depth)
            {
                CorrectFrom(coarser!, group);
            }

            for (int row = load.Length - 1; row >= 0; row--)
            {
                Relax(row, group);
            }
        }
    }

    private void CorrectFrom(DoubleCycle coarse, ShiftGroup group)
    {
        var prolongation = level.Prolongation!;
        Array.Clear(coarse.load);
        for (int row = 0; row < load.Length; row++)
        {
            var residual = ResidualAt(row);
            foreach (var (column, weight) in prolongation.LinksOf(row))
            {
                coarse.load[column] = coarse.load[column].Plus(Wide.All(weight), residual);
            }
        }

        coarse.Run(group, hierarchy.IsVisitedTwice(index + 1) && index + 1 < group.Depth ? 2 : 1);
        for (int row = 0; row < load.Length; row++)
        {
            foreach (var (column, weight) in prolongation.LinksOf(row))
            {
                solution[row] = solution[row].Plus(Wide.All(weight), coarse.solution[column]);
            }
        }
    }

    private void Relax(int row, ShiftGroup group) =>
        solution[row] = solution[row]
            .Plus(Wide.Of(level.Matrix.Rows[row].InverseDiagonal(group.OfCycle)), ResidualAt(row));

    /// <summary>From differences, since the entries are rounded to single precision.</summary>
    private Wide ResidualAt(int row)
    {
        var sums = level.Matrix.Rows[row];
        var residual = load[row] - Wide.All(sums.Total).Plus(shifts, Wide.All(sums.MassTotal)) * solution[row];
        return residual + Differences(level.Matrix.Lower, row) + Differences(level.Matrix.Upper, row);
    }

    private Wide Differences(SingleRows links, int row)
    {
        var sum = default(Wide);
        for (int k = links.Starts[row]; k < links.Starts[row + 1]; k++)
        {
            var (column, value) = links.Links[k];
            var entry = Wide.All(value).Plus(shifts, Wide.All(links.Masses.Length > 0 ? links.Masses[k] : 0));
            sum = sum.Plus(entry, solution[column] - solution[row]);
        }

        return sum;
    }
}
