namespace RationalPure.Core.Costs;

/// <summary>How many factors a workload gets, and what it then costs.</summary>
/// <param name="Factors">Their number. If that is the number of shifts, each has its own.</param>
/// <param name="Cost">In the unit of <see cref="CostModel"/>.</param>
internal readonly record struct FactorPlan(int Factors, double Cost)
{
    /// <summary>Fewer loads than this are solved sooner one by one than side by side.</summary>
    public const int LeastBlock = 3;

    // More shifts than this hardly shrink a rational Krylov space.
    private const int MostSharedFactors = 8;

    // A step takes this many products beside its solve.
    private const double StepProducts = 2;

    /// <summary>The cheapest plan that fits in memory. A factor for each shift always does, since they can take turns.</summary>
    public static FactorPlan Best(FactorCosts costs, MatrixSize size, Workload workload, double freeBytes)
    {
        int shifts = workload.Shifts.Length;
        int room = costs.Room(freeBytes) - 1;
        var best = OneForEach(costs, size, workload, areKept: room >= shifts);
        for (int factors = 1; factors <= Math.Min(Math.Min(shifts - 1, room), MostSharedFactors); factors++)
        {
            double steps = StepsWith(factors, workload);
            double ofStep =
                costs.Solve + StepProducts * size.Product + CostModel.BasisPerEntry * steps / 2 * size.Unknowns;
            double ofLoad = steps * ofStep + shifts * CostModel.Residual * size.Product;
            double cost = factors * costs.Factor + (double)workload.Vectors * workload.Stages * ofLoad;
            double bytes = factors * costs.Bytes + sizeof(double) * (steps + 2 * shifts) * size.Unknowns;
            if (cost < best.Cost && bytes < freeBytes)
            {
                best = new(factors, cost);
            }
        }

        return best;
    }

    /// <summary>A factor for each shift. Those that are not kept are made again at each stage.</summary>
    public static FactorPlan OneForEach(FactorCosts costs, MatrixSize size, Workload workload, bool areKept)
    {
        double ofBlock = costs.BlockSolve + CostModel.Residual * size.Product;
        double ofStage =
            workload.Vectors < LeastBlock
                ? workload.Vectors * SolveCost(costs, size)
                : Math.Ceiling((double)workload.Vectors / Workload.Lanes) * ofBlock;

        // A factor is kept once it has been made twice.
        int shifts = workload.Shifts.Length;
        int factorings = shifts == 1 ? 1 : Math.Min(workload.Stages, areKept ? 2 : int.MaxValue);
        return new(shifts, shifts * (factorings * costs.Refactor + workload.Stages * ofStage));
    }

    /// <summary>What one more solve costs, with its true residual.</summary>
    public static double SolveCost(FactorCosts costs, MatrixSize size) =>
        costs.Solve + (CostModel.Residual + StepProducts) * size.Product;

    /// <summary>
    /// About the size of the space. With many factors it is a few times the number of poles, since both grow as
    /// ln(1/ε)·ln κ. With k, the gaps between them add steps as CG's do, in proportion to κ^(1/4k).
    /// </summary>
    public static double StepsWith(int factors, Workload workload)
    {
        const double StepsPerShift = 2.2;
        const double WeightOfGaps = 5;
        double span = SpanOf(workload);
        double ofGaps = WeightOfGaps * Math.Pow(span, 0.25 / factors) / Math.Log(4 * span);
        return StepsPerShift * workload.Shifts.Length * double.Hypot(1, ofGaps);
    }

    /// <summary>The factors' shifts: even in the logarithm of the least eigenvalue that they leave, over those of the workload.</summary>
    /// <param name="factors">Their number.</param>
    /// <param name="workload">The workload.</param>
    /// <param name="known">The shift of a factor that is there already. It is the first if it lies at the foot of the range.</param>
    public static double[] ShiftsOf(int factors, Workload workload, double? known)
    {
        double lower = workload.Spectrum.Lower;
        double foot = lower + workload.Shifts.Min();
        bool startsAtKnown = factors > 1 && foot <= 4 * (lower + known) && known <= foot;
        double offset = startsAtKnown ? 0 : 0.5;
        var shifts = new double[factors];
        for (int k = 0; k < factors; k++)
        {
            shifts[k] = foot * Math.Pow(SpanOf(workload), (k + offset) / (factors - 0.5 + offset)) - lower;
        }

        shifts[0] = startsAtKnown ? known!.Value : shifts[0];
        return shifts;
    }

    private static double SpanOf(Workload workload)
    {
        var (lower, upper) = workload.Spectrum;
        double head = Math.Min(workload.Shifts.Max(), upper);
        return Math.Max(2, (lower + head) / (lower + workload.Shifts.Min()));
    }
}
