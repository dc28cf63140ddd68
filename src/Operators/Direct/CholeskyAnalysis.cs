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

    // The greatest limit that minimum degree has been seen to pass.
    private FactorSize passed;

    /// <summary>About what the first stage costs.</summary>
    public double FirstCost =>
        FactorCosts.OfMinimumDegree(pencil.Size / NodeSize, (double)pencil.Matrix.Entries / NodeSize / NodeSize);

    /// <summary>The unknowns that each node has side by side: 1 for a scalar problem.</summary>
    public int NodeSize => field = field > 0 ? field : RowGraph.NodeSizeOf(pencil.Matrix);

    /// <summary>Rising bounds on what a factor costs. The last is exact, unless it passes the limit or cannot fit in memory.</summary>
    /// <param name="mostFlops">The flops beyond which the caller has no use for a factor.</param>
    /// <param name="monitor">When to give up.</param>
    public IEnumerable<FactorCosts> Forecasts(double mostFlops, SolveMonitor monitor)
    {
        if (tree is null && !OrderByDegree(mostFlops, monitor))
        {
            yield return new(Optimistic(passed), pencil.Size);
            yield break;
        }

        if (!isFinal)
        {
            var hoped = new FactorCosts(Optimistic(tree!.Size), pencil.Size);
            yield return hoped;
            if (hoped.Room(1) == 0)
            {
                yield break;
            }

            Dissect(monitor);
        }

        yield return new(tree!.Size, pencil.Size);
    }

    /// <exception cref="ArgumentException">That many factors would not fit in memory.</exception>
    public CholeskyPattern Pattern(int factors, SolveMonitor monitor)
    {
        var costs = Forecasts(double.PositiveInfinity, monitor).Last();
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

        return pattern ??= new(pencil, new(tree!, rows!.Rows), costs);
    }

    private static FactorSize Optimistic(FactorSize size) =>
        new(LeastShareOfEntries * size.Entries, LeastShareOfFlops * size.Flops);

    private bool OrderByDegree(double mostFlops, SolveMonitor monitor)
    {
        // No forecast within this limit is sure to be too large.
        double mostEntries = Math.Min(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / sizeof(double), Array.MaxLength);
        var limit = new FactorSize(mostEntries / LeastShareOfEntries, mostFlops / LeastShareOfFlops);
        if (passed.Entries >= limit.Entries || passed.Flops >= limit.Flops)
        {
            return false;
        }

        monitor.Begin("ordering");
        rows ??= RowGraph.Of(pencil, NodeSize);
        var (order, clique) = MinimumDegree.Order(rows.Graph, rows.Graph.Count, limit, monitor.Cancellation);
        if (order is null)
        {
            passed = clique;
            return false;
        }

        tree = new(rows.Graph, order);
        var costs = new FactorCosts(tree.Size, pencil.Size);
        isFinal =
            UsualSaving * (UsualFactors * costs.Factor + UsualSolves * costs.Solve)
            < FactorCosts.OfDissection(rows.Graph);
        return true;
    }

    private void Dissect(SolveMonitor monitor)
    {
        if (isFinal)
        {
            return;
        }

        monitor.Begin("ordering");
        var dissected = new EliminationTree(rows!.Graph, NestedDissection.Order(rows.Graph, monitor.Cancellation));
        tree = dissected.Size.Flops < tree!.Size.Flops ? dissected : tree;
        isFinal = true;
    }
}
