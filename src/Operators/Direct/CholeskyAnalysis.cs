using RationalPure.Core;
using RationalPure.Operators.Ordering;

namespace RationalPure.Operators.Direct;

/// <summary>
/// Finds a pencil's order of elimination in stages, each dearer than the last, so that a caller can stop as soon as it
/// knows that a factor will not pay. It remembers each stage. Its owner lets one thread in at a time.
/// </summary>
internal sealed class CholeskyAnalysis(StoredPencil pencil)
{
    // Dissection leaves at best this share of minimum degree's entries, and the second of its flops.
    private const double LeastShareOfEntries = 0.4;
    private const double LeastShareOfFlops = 0.15;

    // It saves about a third of a usual job's factors and solves, which must outweigh its own cost.
    private const double UsualSaving = 0.4;
    private const int UsualFactors = 4;
    private const int UsualSolves = 60;

    private RowGraph? rows;
    private EliminationTree? tree;
    private bool isFinal;
    private CholeskyPattern? pattern;

    /// <summary>About what the first stage costs.</summary>
    public double FirstCost =>
        FactorCosts.OfMinimumDegree(pencil.Size / NodeSize, (double)pencil.Matrix.Entries / NodeSize / NodeSize);

    /// <summary>The unknowns that each node has side by side: 1 for a scalar problem.</summary>
    public int NodeSize => field = field > 0 ? field : RowGraph.NodeSizeOf(pencil.Matrix);

    /// <summary>Rising bounds on what a factor costs. The last is exact, unless no such factor can fit in memory.</summary>
    public IEnumerable<FactorCosts> Forecasts(SolveMonitor monitor)
    {
        tree ??= OrderByDegree(monitor);
        if (!isFinal)
        {
            var (entries, flops) = tree.Size;
            var hoped = new FactorCosts(new(LeastShareOfEntries * entries, LeastShareOfFlops * flops), pencil.Size);
            yield return hoped;
            if (hoped.Room(1) == 0)
            {
                yield break;
            }

            monitor.Begin("ordering");
            var dissected = new EliminationTree(
                rows!.Graph,
                NestedDissection.Order(rows.Graph, monitor.Cancellation),
                monitor.Cancellation
            );
            tree = dissected.Size.Flops < flops ? dissected : tree;
            isFinal = true;
        }

        yield return new(tree.Size, pencil.Size);
    }

    /// <exception cref="ArgumentException">That many factors would not fit in memory.</exception>
    public CholeskyPattern Pattern(int factors, SolveMonitor monitor)
    {
        var costs = Forecasts(monitor).Last();
        if (costs.Room(factors) < factors)
        {
            string reason = FormattableString.Invariant(
                $"A Cholesky factor would have {(isFinal ? "about" : "at least")} {costs.Size.Entries:0.0e0} entries, and {Format.Count(factors, "factor")} would take {costs.Gigabytes(factors)}, which is too large"
            );
            throw new Refusal(
                RefusalCause.FactorTooLarge,
                reason,
                "use the default solver or a MultigridSolver"
            ).ToException();
        }

        if (pattern is null)
        {
            monitor.Cancellation.ThrowIfCancellationRequested();
            var supernodes = new Supernodes(tree!, rows!.Rows);
            monitor.Cancellation.ThrowIfCancellationRequested();
            pattern = new(pencil, supernodes, costs);
        }

        return pattern;
    }

    private EliminationTree OrderByDegree(SolveMonitor monitor)
    {
        monitor.Begin("ordering");
        rows = RowGraph.Of(pencil, NodeSize);
        var graph = rows.Graph;
        var byDegree = new EliminationTree(
            graph,
            MinimumDegree.Order(graph, graph.Count, monitor.Cancellation),
            monitor.Cancellation
        );
        var costs = new FactorCosts(byDegree.Size, pencil.Size);
        isFinal =
            UsualSaving * (UsualFactors * costs.Factor + UsualSolves * costs.Solve) < FactorCosts.OfDissection(graph);
        return byDegree;
    }
}
