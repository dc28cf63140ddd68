using RationalPure.Core.Costs;

namespace RationalPure.Core.Planning;

/// <summary>
/// Chooses the solver. Each function lists the ways that the facts allow, each with the least that it can cost, and returns
/// the next step of the cheapest. The caller takes that step, adds what it learnt to the facts, and asks again.
/// </summary>
internal static class SolverPlanner
{
    /// <summary>Up to this condition number, one Krylov space for all shifts is cheaper than an operator's own multigrid.</summary>
    public const double WorstConditionBesideOwn = 80;

    // Above these condition numbers the library's multigrid, set-up included, is faster than multi-shift CG. On a tiny
    // matrix either takes a few milliseconds, and CG needs no set-up.
    private const double WorstConditionForCg = 25;
    private const double WorstConditionForTinyCg = 300;
    private const int TinyForMultigrid = 2000;

    // An operator of this size can be written out and factored in a moment.
    private const int MostWrittenOut = 600;

    // Iterations of CG that are cheaper than having a caller's solver prepare one more shift.
    private const int FewIterations = 500;

    // Where multigrid is a good fit it finds the least eigenvalue in this many cycles, a third of them for any one solve.
    private const int QuickCycles = 36;

    // Where nothing else fits, multigrid with up to this many iterations is still sooner done than plain CG.
    private const double MostIterations = 2000;

    // The fewest iterations of a multigrid solve where the quick attempt fails, and on a solid, even a compact one.
    private const double LeastIterationsOfPoorFit = 25;
    private const double LeastIterationsOfSolid = 100;

    // The spectrum and the shifts of a usual job take as long as this many multigrid solves without a shift.
    private const double SolvesPerJob = 3;

    // With fewer entries than this in a row, a graph is nearly a tree, and its factor has little fill.
    private const double TreeLikeEntries = 4;

    // Rows that sum to less than this share of the diagonal carry no shift to speak of.
    private const double SoftShare = 0.02;

    private static readonly SolverPlan Cg = new(SolverKind.Cg);

    /// <summary>The solver that is to find the least eigenvalue. The one that does so then serves the usual jobs.</summary>
    public static SolverDecision ForSpectrum(SolverFacts facts)
    {
        var ways = facts.Matrix switch
        {
            { Chosen: SolverKind.Cholesky } => [Preferred(UseFactor(facts))],
            { Chosen: SolverKind.Multigrid } or { IsStored: true, Chosen: not SolverKind.Cg } => WaysWithEntries(facts),
            _ => WaysWithProducts(facts),
        };
        var last = facts.Matrix.Chosen == SolverKind.Supplied ? new(SolverKind.Supplied) : Cg;
        var decision = Cheapest(facts, ways.Append(new(new SolverDecision.Use(last), 0, Tier.LastResort)));
        return decision is SolverDecision.Use { Plan.Kind: not SolverKind.Cholesky } use && !Fits(facts)
            ? use with
            {
                Plan = use.Plan with { LacksMemory = true },
            }
            : decision;
    }

    /// <summary>The solver for a usual job, once <paramref name="finder"/> has found the least eigenvalue.</summary>
    public static SolverPlan After(SolverPlan finder, MatrixFacts matrix) =>
        matrix.Chosen == SolverKind.Supplied ? new(SolverKind.Supplied) : finder;

    /// <summary>The solver for one workload: the usual one, or the best number of factors if that is cheaper.</summary>
    public static SolverDecision ForWorkload(SolverFacts facts, SolverPlan usual, Workload workload)
    {
        var matrix = facts.Matrix;
        if (usual.Kind == SolverKind.Cholesky)
        {
            return UseFactors(facts, workload);
        }

        if (matrix.Chosen is not null || !matrix.IsStored || workload.Shifts.Length == 0)
        {
            return new SolverDecision.Use(usual);
        }

        if (facts.Structure is null)
        {
            return new SolverDecision.Measure(SolverMeasurement.Structure);
        }

        // If the search for the spectrum lacked memory, it has paid for the ordering already.
        bool isOrderingCheap = usual.LacksMemory || (usual.Kind == SolverKind.Multigrid && OrdersFirst(facts));
        bool ordersAtOnce = facts.Factor is null && isOrderingCheap;
        usual = usual with { LacksMemory = false };

        // Factors compete as if memory were ample, so that the plan can say where only its lack rules them out.
        double ofFactors = ordersAtOnce ? 0 : FactorCost(facts with { FreeBytes = double.MaxValue }, workload);
        double ofUsual = usual.CostOf(matrix.Size, workload);
        bool lacksMemory = facts.Factor is not null && (!Fits(facts) || FactorCost(facts, workload) >= ofUsual);
        var byFactors = lacksMemory
            ? new SolverDecision.Use(usual with { LacksMemory = true })
            : UseFactors(facts, workload);
        return Cheapest(facts, [new(new SolverDecision.Use(usual), ofUsual), new(byFactors, ofFactors)]);
    }

    /// <summary>
    /// The solver of a preconditioner, which must be a fixed linear operator. It is that of its workload, if all factors
    /// can be kept. Multigrid stands in for factors that cannot, and for CG, which is not linear.
    /// </summary>
    public static SolverDecision ForPreconditioner(SolverFacts facts, SolverPlan usual, Workload workload)
    {
        var decision = ForWorkload(facts, usual, workload);
        if (decision is not SolverDecision.Use { Plan: var plan })
        {
            return decision;
        }

        var multigrid = new SolverPlan(facts.Matrix.HasOwnSolver ? SolverKind.Own : SolverKind.Multigrid);
        return new SolverDecision.Use(
            plan.Kind switch
            {
                SolverKind.Cg => multigrid with { LacksMemory = plan.LacksMemory },
                SolverKind.Cholesky when plan.Factor.Room(facts.FreeBytes) < workload.Shifts.Length => multigrid with
                {
                    LacksMemory = true,
                },
                SolverKind.Cholesky => plan with { SharedFactors = null, KeepsFactors = true },
                _ => plan,
            }
        );
    }

    /// <summary>Other work that costs less than this is not worth ordering the matrix for.</summary>
    public static double CostWorthOrdering(MatrixSize size, MatrixStructure structure)
    {
        double links = structure.Entries / structure.NodeSize / structure.NodeSize;
        return FactorCosts.OrderingRatio * FactorCosts.OfMinimumDegree(size.Unknowns / structure.NodeSize, links);
    }

    private static SolverDecision Cheapest(SolverFacts facts, IEnumerable<Stage<SolverDecision>> ways) =>
        new StagedQueue<SolverDecision>(ways)
            .Where(way => way is not SolverDecision.Use { Attempt: { } attempt } || !facts.Failed.Contains(attempt))
            .First!.Step;

    private static IEnumerable<Stage<SolverDecision>> WaysWithEntries(SolverFacts facts)
    {
        var (size, chosen) = (facts.Matrix.Size, facts.Matrix.Chosen);
        if (chosen != SolverKind.Multigrid && size.HasDiagonalMass)
        {
            yield return Preferred(
                WellConditionedCg(size.Unknowns < TinyForMultigrid ? WorstConditionForTinyCg : WorstConditionForCg)
            );
        }

        // A caller's own solver is not asked for one more shift if the library's iterations find the spectrum soon.
        if (chosen is not null)
        {
            yield return Preferred(
                new SolverDecision.Use(new SolverPlan(SolverKind.Multigrid).Proven, SolverAttempt.Multigrid)
            );
            yield return Preferred(ShortCg(FewIterations));
        }

        if (chosen == SolverKind.Supplied)
        {
            yield break;
        }

        if (facts.Structure is null)
        {
            yield return Preferred(new SolverDecision.Measure(SolverMeasurement.Structure));
            yield break;
        }

        foreach (var way in WaysByCost(facts))
        {
            yield return way;
        }
    }

    private static IEnumerable<Stage<SolverDecision>> WaysByCost(SolverFacts facts)
    {
        var size = facts.Matrix.Size;
        bool ordersFirst = OrdersFirst(facts);
        if (!ordersFirst && facts.Matrix.Chosen is null)
        {
            var quick = new SolverPlan(SolverKind.Multigrid) { Limits = new(QuickCycles / 3, QuickCycles) };
            yield return Preferred(new SolverDecision.Use(quick, SolverAttempt.QuickMultigrid));
        }

        double ofFactor = double.PositiveInfinity;
        if (Fits(facts))
        {
            ofFactor = facts.Factor is null && ordersFirst ? 0 : FactorCost(facts, Workload.Usual);
            yield return new(UseFactor(facts), ofFactor);
        }

        double iterations = facts.Multigrid?.Iterations
            ?? (IsSolid(facts) ? LeastIterationsOfSolid : LeastIterationsOfPoorFit);
        if (iterations <= MostIterations && !facts.Failed.Contains(SolverAttempt.Multigrid))
        {
            double ofIteration = SolvesPerJob * size.Cycle;
            int affordable = (int)Math.Clamp(2 * ofFactor / ofIteration, QuickCycles, int.MaxValue);
            var plan = new SolverPlan(SolverKind.Multigrid) { Iterations = iterations }.Proven;
            plan = plan with { Limits = plan.Limits with { IterationsInAll = affordable } };
            SolverDecision step = facts.Multigrid is { IsSettled: true }
                ? new SolverDecision.Use(plan, SolverAttempt.Multigrid)
                : new SolverDecision.Measure(SolverMeasurement.MultigridRate);
            yield return new(step, Math.Max(CostModel.Trivial, iterations * ofIteration));
        }

        // A graph without locality has a dense factor, but is mostly well conditioned beside its null space.
        double ofCg = FactorCosts.OrderingRatio * FewIterations * size.Product;
        yield return new(ShortCg(FewIterations), Math.Max(CostModel.Trivial, ofCg));
    }

    private static IEnumerable<Stage<SolverDecision>> WaysWithProducts(SolverFacts facts)
    {
        var matrix = facts.Matrix;
        if (matrix is { Chosen: null, HasOwnSolver: true })
        {
            if (matrix.Size.HasDiagonalMass)
            {
                yield return Preferred(WellConditionedCg(WorstConditionBesideOwn));
            }

            yield return Preferred(new SolverDecision.Use(new(SolverKind.Own)));
        }
        else if (matrix is { IsDistributed: false, Size.Unknowns: <= MostWrittenOut })
        {
            // Rounding can make CG take hundreds of times as many iterations as there are unknowns.
            yield return Preferred(ShortCg(10 * (int)matrix.Size.Unknowns + 100));
            yield return Preferred(UseFactor(facts));
        }
        else if (matrix.Chosen == SolverKind.Supplied)
        {
            yield return Preferred(ShortCg(FewIterations));
        }
    }

    private static Stage<SolverDecision> Preferred(SolverDecision step) => new(step, 0, Tier.Preferred);

    private static SolverDecision.Use WellConditionedCg(double worstCondition) =>
        new(Cg with { Limits = new(FewIterations, Condition: worstCondition) }, SolverAttempt.WellConditionedCg);

    private static SolverDecision.Use ShortCg(int iterations) =>
        new(Cg with { Limits = new(iterations) }, SolverAttempt.ShortCg);

    /// <summary>One that cannot fit is not ordered further. Only a caller's choice gets this far, and is then refused.</summary>
    private static SolverDecision UseFactor(SolverFacts facts) =>
        facts.Factor is { } factor && (factor.IsFinal || !Fits(facts))
            ? new SolverDecision.Use(new(SolverKind.Cholesky) { Factor = factor.Costs })
            : new SolverDecision.Measure(SolverMeasurement.Ordering);

    private static SolverDecision UseFactors(SolverFacts facts, Workload workload)
    {
        if (facts.Factor is not { IsFinal: true, Costs: var costs })
        {
            return new SolverDecision.Measure(SolverMeasurement.Ordering);
        }

        int shifts = workload.Shifts.Length;
        var plan = new SolverPlan(SolverKind.Cholesky) { Factor = costs };
        if (facts.Matrix.Chosen == SolverKind.Cholesky)
        {
            return new SolverDecision.Use(plan with { KeepsFactors = costs.Room(facts.FreeBytes) > shifts });
        }

        int factors = FactorPlan.Best(costs, facts.Matrix.Size, workload, facts.FreeBytes).Factors;
        return new SolverDecision.Use(plan with { SharedFactors = factors < shifts ? factors : null });
    }

    /// <summary>The least that a workload can cost with factors.</summary>
    private static double FactorCost(SolverFacts facts, Workload workload) =>
        facts.Factor is { Costs: var costs }
            ? FactorPlan.Best(costs, facts.Matrix.Size, workload, facts.FreeBytes).Cost
            : CostWorthOrdering(facts.Matrix.Size, facts.Structure!);

    private static bool Fits(SolverFacts facts) => facts.Factor?.Costs.Room(facts.FreeBytes) is not 0;

    /// <summary>Whether an order is so cheap, or multigrid so unlikely to suit, that trying that first would be the greater loss.</summary>
    private static bool OrdersFirst(SolverFacts facts)
    {
        var size = facts.Matrix.Size;
        bool isTreeLike = facts.Structure!.Entries < TreeLikeEntries * size.Unknowns;
        return isTreeLike || IsSolid(facts) || CostWorthOrdering(size, facts.Structure) < CostModel.Trivial;
    }

    /// <summary>Whether nodes have coupled unknowns, which aggregation would mix, and no shift makes up for that.</summary>
    private static bool IsSolid(SolverFacts facts) => facts.Structure is { NodeSize: > 1, RowSumShare: < SoftShare };
}
