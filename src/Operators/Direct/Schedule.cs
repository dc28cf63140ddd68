using System.Runtime.CompilerServices;
using RationalPure.Core.Costs;

namespace RationalPure.Operators.Direct;

/// <summary>The panels from <paramref name="Start"/> up to <paramref name="End"/>.</summary>
internal readonly record struct PanelRun(int Start, int End);

/// <summary>
/// How cores share a factor's panels: subtrees that need nothing of each other, and then the top of the tree. It does not
/// depend on the number of cores, so no result does. Immutable.
/// </summary>
internal sealed class Schedule
{
    // A subtree takes at most this share of the work. Smaller ones would leave more to the top, which a solve runs alone.
    private const double MostShare = 0.2;

    // A subtree with less than this share, or any run with fewer flops than this, is not worth handing out.
    private const double LeastShare = 0.002;
    private const double LeastFlops = 2e6;

    // An entry's way through memory takes as long as this many flops.
    private const double FlopsPerEntry = 200;

    /// <param name="panels">The panels.</param>
    /// <param name="rows">Their rows.</param>
    /// <param name="owners">The panel of each column.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Schedule(Panel[] panels, int[] rows, int[] owners)
    {
        // The work before each panel, and the first panel of its subtree.
        var before = new double[panels.Length + 1];
        int[] firsts = [.. Enumerable.Range(0, panels.Length)];
        for (int index = 0; index < panels.Length; index++)
        {
            var panel = panels[index];
            var size = FactorSize.OfColumns(panel.Width, panel.Below);
            before[index + 1] = before[index] + size.Flops + FlopsPerEntry * size.Entries;
            if (panel.Below > 0)
            {
                int parent = owners[rows[panel.FirstRow + panel.Width]];
                firsts[parent] = Math.Min(firsts[parent], firsts[index]);
            }
        }

        List<PanelRun> subtrees = [];
        List<PanelRun> top = [];
        double least = Math.Max(LeastFlops, LeastShare * before[^1]);
        for (int end = panels.Length; end > 0; )
        {
            var subtree = new PanelRun(firsts[end - 1], end);

            // The slices of a supernode share their list of rows, so they stay together.
            bool isLastSlice =
                end == panels.Length || panels[end].FirstRow == panels[end - 1].FirstRow + panels[end - 1].Height;
            if (isLastSlice && Work(subtree) >= least && Work(subtree) <= MostShare * before[^1])
            {
                subtrees.Add(subtree);
                end = subtree.Start;
                continue;
            }

            if (top.Count > 0 && top[^1].Start == end && Work(top[^1]) < LeastFlops)
            {
                top[^1] = top[^1] with { Start = end - 1 };
            }
            else
            {
                top.Add(new(end - 1, end));
            }

            end--;
        }

        top.Reverse();
        Top = [.. top];
        Subtrees = [.. subtrees.OrderByDescending(Work)];
        Targets = LongArray.Copy<int>(rows);
        SpareRows = Redirect(panels, owners.Length);

        double Work(PanelRun run) => before[run.End] - before[run.Start];
    }

    /// <summary>The largest first.</summary>
    public PanelRun[] Subtrees { get; }

    /// <summary>The other panels, in their order.</summary>
    public PanelRun[] Top { get; }

    /// <summary>
    /// Where a forward solve subtracts for each of the pattern's rows. Subtrees share the rows of the top, so each has
    /// spare rows of its own for those, past the last.
    /// </summary>
    public int[] Targets { get; }

    /// <summary>The row that each spare one stands for.</summary>
    public int[] SpareRows { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] Redirect(Panel[] panels, int size)
    {
        List<int> spareRows = [];
        var spares = new int[size];
        foreach (var (start, end) in Subtrees)
        {
            // A subtree reaches the top only in the rows below its root.
            var root = panels[end - 1];
            foreach (int row in Targets.AsSpan(root.FirstRow + root.Width, root.Below))
            {
                spares[row] = size + spareRows.Count;
                spareRows.Add(row);
            }

            foreach (ref int row in Targets.AsSpan(panels[start].FirstRow..(root.FirstRow + root.Height)))
            {
                row = row < root.FirstColumn + root.Width ? row : spares[row];
            }
        }

        return [.. spareRows];
    }
}
