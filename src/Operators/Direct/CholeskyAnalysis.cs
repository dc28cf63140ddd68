using RationalPure.Core;
using RationalPure.Operators.Ordering;

namespace RationalPure.Operators.Direct;

/// <summary>
/// Finds a pencil's order of elimination in stages, each dearer than the last, so that a caller can stop as soon as it
/// knows that a factor will not pay. It remembers each stage. Safe to use from several threads.
/// </summary>
internal sealed class CholeskyAnalysis(StoredPencil pencil)
{
    /// <summary>An order is sought only against work that costs this many times as much, so that little is lost if it is not used.</summary>
    public const double OrderingRatio = 8;

    // Dissection leaves at best this share of minimum degree's entries, and the second of its flops.
    private const double LeastShareOfEntries = 0.4;
    private const double LeastShareOfFlops = 0.15;

    // It saves about a third of a usual job's factors and solves, which must outweigh its own cost.
    private const double UsualSaving = 0.4;
    private const int UsualFactors = 4;
    private const int UsualSolves = 60;

    private readonly Lock gate = new();
    private RowGraph? rows;
    private EliminationTree? tree;
    private bool isFinal;
    private CholeskyPattern? pattern;

    /// <summary>Other work that costs less than this is not worth the first stage.</summary>
    public double LeastCostToBeat =>
        OrderingRatio
        * FactorCosts.OfMinimumDegree(pencil.Size / NodeSize, (double)pencil.Matrix.Entries / NodeSize / NodeSize);

    /// <summary>The unknowns that each node has side by side: 1 for a scalar problem.</summary>
    public int NodeSize => field = field > 0 ? field : RowGraph.NodeSizeOf(pencil.Matrix);

    /// <summary>Rising bounds on what a factor costs. The last is exact, unless no such factor can fit in memory.</summary>
    public IEnumerable<FactorCosts> Forecasts(SolveMonitor monitor)
    {
        if (HopedCosts(monitor) is { } hoped)
        {
            yield return hoped;
            if (hoped.Room(1) == 0)
            {
                yield break;
            }
        }

        yield return FinalCosts(monitor);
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

        lock (gate)
        {
            if (pattern is null)
            {
                monitor.Cancellation.ThrowIfCancellationRequested();
                var supernodes = new Supernodes(tree!, rows!.Rows);
                monitor.Cancellation.ThrowIfCancellationRequested();
                pattern = new(pencil, supernodes, costs);
            }

            return pattern;
        }
    }

    /// <summary>The least that dissection may bring them down to; null if the order is final.</summary>
    private FactorCosts? HopedCosts(SolveMonitor monitor)
    {
        lock (gate)
        {
            tree ??= OrderByDegree(monitor);
            var hoped = new FactorSize(LeastShareOfEntries * tree.Size.Entries, LeastShareOfFlops * tree.Size.Flops);
            return isFinal ? null : new(hoped, pencil.Size);
        }
    }

    private FactorCosts FinalCosts(SolveMonitor monitor)
    {
        lock (gate)
        {
            if (!isFinal)
            {
                monitor.Begin("ordering");
                int[] order = NestedDissection.Order(rows!.Graph, monitor.Cancellation);
                var dissected = new EliminationTree(rows.Graph, order, monitor.Cancellation);
                tree = dissected.Size.Flops < tree!.Size.Flops ? dissected : tree;
                isFinal = true;
            }

            return new(tree!.Size, pencil.Size);
        }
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
