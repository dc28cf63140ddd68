using System.Diagnostics;
using RationalPure.Operators.Direct;
using RationalPure.Operators.Factored;
using RationalPure.Operators.Multigrid;
using RationalPure.Operators.Shifted;

namespace RationalPure.Operators.Analysis;

/// <summary>
/// Picks the solver for a pencil. Each candidate is tried on the least eigenvalue, for as long as it can still be cheaper
/// than a factor, and the first that finds it is kept. A run with many solves may then still take the factor.
/// Safe to use from several threads.
/// </summary>
internal sealed class SolverChoice(Pencil pencil, AnalysisSettings settings)
{
    // Below this size either takes a few milliseconds, and CG needs no set-up.
    private const int TinyForMultigrid = 2000;

    // An operator of this size can be written out and factored in a moment.
    private const int DenseSize = 600;

    // Iterations that are cheaper than having a caller's solver prepare one more shift.
    private const int FewIterations = 500;

    // A job that costs less than this, about 20 ms, may as well have the solver that never falters.
    private const double TrivialCost = 2e7;

    // With fewer entries than this in a row, a graph is nearly a tree, and its factor has little fill.
    private const double TreeLikeEntries = 4;

    // Rows that sum to less than this share of the diagonal carry no shift to speak of.
    private const double SoftShare = 0.02;

    // The fewest iterations of a multigrid solve where its trial fails, and on a solid, even one as compact as a cube.
    private const double LeastIterationsAfterTrial = 25;
    private const double LeastIterationsOfSolid = 100;

    private readonly Lock gate = new();
    private LanePool? multigrid;
    private CholeskyAnalysis? cholesky;
    private FactorSolver? factorSolver;

    /// <summary>Why no factor is used where iterations are slow, if that is so.</summary>
    public IReadOnlyList<string> Notes { get; private set; } = [];

    /// <summary>Above this condition number multigrid, set-up included, is faster than multi-shift CG.</summary>
    private double WorstConditionForCg => pencil.Space.Size < TinyForMultigrid ? 300 : 25;

    private bool AsksForFactor => settings.Solver is IBuiltInCholesky && pencil.IsStored;

    private bool IsCallersOwn => settings.Solver is not (null or CgSolver or MultigridSolver) && !AsksForFactor;

    private bool IsTiny => pencil.Space is { IsDistributed: false, Size: <= DenseSize };

    public LanePool Multigrid(SolveMonitor monitor)
    {
        lock (gate)
        {
            return multigrid ??= MultigridSolver.Build(pencil, monitor);
        }
    }

    public CholeskyAnalysis Cholesky(SolveMonitor monitor)
    {
        lock (gate)
        {
            return cholesky ??= new(pencil.Entries(monitor));
        }
    }

    /// <summary>The solver for a usual job, once this one has found the spectrum.</summary>
    public PencilSolver SolverAfter(PencilSolver finder) => IsCallersOwn ? Named(settings.Solver!) : finder;

    /// <summary>The solver for one workload: the usual one, or the best number of factors if that is cheaper.</summary>
    public PencilSolver SolverFor(PencilSolver usual, Workload workload, SolveMonitor monitor)
    {
        if (workload.Shifts.Length == 0 || AsksForFactor)
        {
            return usual;
        }

        lock (gate)
        {
            if (usual is FactorSolver factors)
            {
                return factors.With(pencil, workload);
            }

            double cost = usual.Cost(pencil, workload);
            bool isFactorCheaper =
                settings.Solver is null
                && pencil.IsStored
                && (
                    cost > Cholesky(monitor).LeastCostToBeat || (usual is MultigridPencilSolver && OrdersFirst(monitor))
                )
                && FactorForecasts(workload, monitor).All(forecast => forecast < cost);
            return isFactorCheaper ? Factors(monitor).With(pencil, workload) : usual;
        }
    }

    /// <param name="deflated">The pencil, with the null space that is known by now.</param>
    /// <param name="search">How to look.</param>
    /// <param name="lastFinder">A solver that has done well on this pencil before.</param>
    /// <param name="monitor">When to give up.</param>
    /// <exception cref="ArgumentException">The matrix is indefinite, or a factor that was asked for does not fit.</exception>
    public (PencilSolver Finder, LeastEigenvalue Least) FindLeast(
        Pencil deflated,
        EigenvalueSearch search,
        PencilSolver? lastFinder,
        SolveMonitor monitor
    )
    {
        lock (gate)
        {
            foreach (var candidate in Candidates(deflated, monitor).Prepend(lastFinder).OfType<PencilSolver>())
            {
                var least = LeastEigenvalue.Find(deflated, candidate, search, monitor.Begin("finding the spectrum"));
                if (least is not null)
                {
                    return (candidate.AfterTrial, least);
                }
            }
        }

        throw new UnreachableException("The last candidate never gives up.");
    }

    private static SeparateSolver Named(IShiftedSolver solver)
    {
        const string Suffix = "Solver";
        string name = solver.GetType().Name;
        bool hasSuffix = name.Length > Suffix.Length && name.EndsWith(Suffix, StringComparison.Ordinal);
        return new(hasSuffix ? name[..^Suffix.Length].ToLowerInvariant() : name, solver);
    }

    private IEnumerable<PencilSolver> Candidates(Pencil deflated, SolveMonitor monitor)
    {
        if (AsksForFactor)
        {
            return [Factors(monitor)];
        }

        bool mayChoose = settings.Solver is null || IsCallersOwn;
        var first =
            settings.Solver is MultigridSolver || (mayChoose && pencil.IsStored)
                ? CandidatesForStored(deflated, monitor)
                : CandidatesForMatrixFree(monitor);
        return first.Append(IsCallersOwn ? Named(settings.Solver!) : Iterative(int.MaxValue));
    }

    private IEnumerable<PencilSolver> CandidatesForStored(Pencil deflated, SolveMonitor monitor)
    {
        if (settings.Solver is not MultigridSolver && pencil.Mass.IsDiagonal)
        {
            yield return new MultiShiftSolver { WorstCondition = WorstConditionForCg, Patience = FewIterations };
        }

        if (settings.Solver is not null)
        {
            yield return new MultigridPencilSolver(Multigrid(monitor));
            yield return Iterative(FewIterations);
        }
        else if (!OrdersFirst(monitor))
        {
            yield return MultigridPencilSolver.OnTrial(Multigrid(monitor));
        }

        if (IsCallersOwn)
        {
            yield break;
        }

        foreach (var candidate in AgainstFactor(deflated, monitor))
        {
            yield return candidate;
        }
    }

    /// <summary>Whether an order is so cheap, or multigrid so unlikely to suit, that a trial of that would be the greater loss.</summary>
    private bool OrdersFirst(SolveMonitor monitor)
    {
        bool isTreeLike = pencil.Entries(monitor).Matrix.Entries < TreeLikeEntries * pencil.WholeSize;
        return isTreeLike || IsSolid(monitor) || Cholesky(monitor).LeastCostToBeat < TrivialCost;
    }

    /// <summary>Whether nodes have coupled unknowns, which aggregation would mix, and no shift makes up for that.</summary>
    private bool IsSolid(SolveMonitor monitor)
    {
        var (diagonal, _, totals) = ((CsrMatrix)pencil.Matrix).Sums;
        return Cholesky(monitor).NodeSize > 1 && totals.Sum() < SoftShare * diagonal.Sum();
    }

    /// <summary>
    /// A race between rising bounds on a factor's cost and on multigrid's: more is spent on knowing whichever is lower.
    /// Ends with the factor, if it fits.
    /// </summary>
    private IEnumerable<PencilSolver> AgainstFactor(Pencil deflated, SolveMonitor monitor)
    {
        var forecasts = FactorForecasts(Workload.Usual, monitor);
        if (!OrdersFirst(monitor))
        {
            forecasts = forecasts.Prepend(Cholesky(monitor).LeastCostToBeat);
        }

        using var counts = IterationCounts(deflated, monitor).GetEnumerator();
        double iterations = settings.Solver is MultigridSolver ? double.PositiveInfinity : 0;
        bool hasTriedCg = settings.Solver is MultigridSolver;
        foreach (double cost in forecasts)
        {
            if (double.IsPositiveInfinity(cost))
            {
                Notes = ["a Cholesky factor does not fit in memory, so iterations must do"];
                monitor.Begin(Notes[0]);
            }

            double affordable = cost > TrivialCost ? MultigridPencilSolver.IterationsFor(cost, pencil) : 0;
            while (iterations < affordable)
            {
                if (counts.MoveNext())
                {
                    iterations = counts.Current;
                    continue;
                }

                yield return MultigridPencilSolver.Measured(Multigrid(monitor), iterations, affordable);
                iterations = double.PositiveInfinity;
            }

            // A graph without locality has a dense factor, but is mostly well conditioned beside its null space.
            if (
                !hasTriedCg
                && cost > Math.Max(TrivialCost, CholeskyAnalysis.OrderingRatio * FewIterations * pencil.ProductCost)
            )
            {
                hasTriedCg = true;
                yield return Iterative(FewIterations);
            }
        }

        if (Notes.Count == 0)
        {
            yield return Factors(monitor);
        }
    }

    /// <summary>Rising bounds on what a workload costs with factors. The last is infinite if none fits in memory.</summary>
    private IEnumerable<double> FactorForecasts(Workload workload, SolveMonitor monitor) =>
        from costs in Cholesky(monitor).Forecasts(monitor)
        select factorSolver is not null || costs.Room(1) > 0
            ? FactorPlan.Best(costs, pencil, workload).Cost
            : double.PositiveInfinity;

    /// <summary>Rising bounds on multigrid's iterations. The first costs nothing: a trial has failed, or was not worth making.</summary>
    private IEnumerable<double> IterationCounts(Pencil deflated, SolveMonitor monitor)
    {
        yield return IsSolid(monitor) ? LeastIterationsOfSolid : LeastIterationsAfterTrial;
        foreach (double iterations in MultigridPencilSolver.IterationCounts(Multigrid(monitor), deflated, monitor))
        {
            yield return iterations;
        }
    }

    private IEnumerable<PencilSolver> CandidatesForMatrixFree(SolveMonitor monitor)
    {
        if (settings.Solver is null && pencil.OwnPreconditioners is { } own)
        {
            if (pencil.Mass.IsDiagonal)
            {
                yield return new MultiShiftSolver
                {
                    WorstCondition = OwnSolver.WorstForSharedSpace,
                    Patience = FewIterations,
                };
            }

            yield return new OwnSolver(own);
        }
        else if (IsTiny)
        {
            // Rounding can make CG take hundreds of times as many iterations as there are unknowns.
            yield return Iterative(10 * pencil.Space.Size + 100);
            yield return Factors(monitor);
        }
        else if (IsCallersOwn)
        {
            yield return Iterative(FewIterations);
        }
    }

    private FactorSolver Factors(SolveMonitor monitor) =>
        factorSolver ??= new(Cholesky(monitor).Pattern(factors: 1, monitor), AsksForFactor);

    private PencilSolver Iterative(int patience) =>
        pencil.Mass.IsDiagonal
            ? new MultiShiftSolver { Patience = patience }
            : new SeparateSolver("cg", null) { Patience = patience };
}
