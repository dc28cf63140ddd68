using RationalPure.Core.Costs;
using RationalPure.Operators.Lanes;
using RationalPure.Operators.Pencils;
using RationalPure.Operators.Shifted;

namespace RationalPure.Operators.Factored;

/// <summary>
/// A few factors for many shifts. The first pass solves them all in one <see cref="RationalKrylov"/> space, and the
/// later ones correct each by CG under the nearest factor.
/// </summary>
internal sealed class FewFactorSystems : ShiftedSystems
{
    // The forecast leaves out rounding, so it aims at this share of what is allowed.
    private const double ForecastSafety = 0.5;

    // A forecast costs a few products, so none is made before the digits that are missing can have been gained.
    private const int LeastStepsPerDigit = 2;
    private const int LeastStepsPerRound = 2;
    private const int MostStepsPerRound = 12;

    // A residual need not fall in every round, but after this many without a new low it is only rounding.
    private const int MostFruitlessRounds = 5;

    // A space this many times as large as was expected has stalled, and CG needs less memory.
    private const int MostOverrun = 3;

    private readonly FactorStore store;
    private readonly double[] factorShifts;
    private readonly int mostSteps;
    private readonly SeparateSystems laterPasses;

    public FewFactorSystems(Pencil pencil, Workload workload, FactorStore store, double[] factorShifts)
        : base(pencil, workload.Shifts, workload.Spectrum)
    {
        this.store = store;
        this.factorShifts = factorShifts;
        mostSteps = (int)(MostOverrun * FactorPlan.StepsWith(factorShifts.Length, workload));
        laterPasses = new(pencil, Shifts, Enclosure, (index, monitor) =>
            store.Keep(NearestTo(Shifts[index]), monitor).Solve
        );
    }

    public override void Pass(ShiftedSolve[] batch, bool isFirst, SolveStatistics statistics, SolveMonitor monitor)
    {
        if (!isFirst)
        {
            laterPasses.Pass(batch, isFirst, statistics, monitor);
            return;
        }

        using var space = new RationalKrylov(Pencil, batch[0].Load, batch.Select(solve => Shifts[solve.ShiftIndex]));
        Grow(space, batch, monitor);
        double[][] solutions = space.Solutions();
        for (int k = 0; k < batch.Length; k++)
        {
            monitor.Cancellation.ThrowIfCancellationRequested();
            batch[k].Iterations = space.Steps;
            AddToSums(batch[k], solutions[k]);
            TakeTrueResidual(batch[k], solutions[k], monitor);
        }

        statistics.Iterations += space.Steps;
        if (!IsWithin(1, batch) && Pencil is { IsStored: true, NullSpace.IsSharp: true })
        {
            SharpenBounds(batch, monitor);
        }
    }

    protected override IEnumerable<ShiftedSolve[]> Batches(ShiftedSolve[][] solvesOfLoads) =>
        solvesOfLoads.Where(siblings => siblings.Length > 0);

    /// <summary>Takes the factor nearest to the shift that lags most, until the forecast is within the allowance or down to rounding.</summary>
    private void Grow(RationalKrylov space, ShiftedSolve[] batch, SolveMonitor monitor)
    {
        double loadNorm = Pencil.Mass.DualNorm(batch[0].Load, monitor);
        double leastHeadroom = double.PositiveInfinity;
        int fruitless = 0;
        int stepsOfRound = factorShifts.Length + 1;
        while (fruitless < MostFruitlessRounds && leastHeadroom > 1)
        {
            for (int step = 0; step < stepsOfRound; step++)
            {
                monitor.Cancellation.ThrowIfCancellationRequested();
                double shift =
                    space.Steps < factorShifts.Length ? factorShifts[space.Steps] : NearestTo(Lagging(space, batch));
                if (
                    space.Steps >= Math.Min(mostSteps, monitor.MaxIterations)
                    || !space.Extend(store.Keep(shift, monitor))
                )
                {
                    return;
                }
            }

            var forecast = space.Forecast(Enclosure.Upper, monitor);
            for (int k = 0; k < batch.Length; k++)
            {
                batch[k].Energy = forecast.Energies[k];
                batch[k].Length = forecast.Lengths[k];
                batch[k].ResidualError = forecast.Residuals[k] / LeastEigenvalueOf(batch[k]);
            }

            monitor.Step(space.Steps, forecast.Residuals.Max() / loadNorm);
            if (IsWithin(ForecastSafety, batch))
            {
                return;
            }

            fruitless = forecast.Headroom < leastHeadroom ? 0 : fruitless + 1;
            leastHeadroom = Math.Min(leastHeadroom, forecast.Headroom);
            double digits = Math.Log10(Math.Min(forecast.Headroom, batch.Average(solve => solve.Spent)));
            stepsOfRound = Math.Clamp((int)(LeastStepsPerDigit * digits), LeastStepsPerRound, MostStepsPerRound);
        }
    }

    /// <summary>The shift whose residual is furthest above its target.</summary>
    private double Lagging(RationalKrylov space, ShiftedSolve[] batch)
    {
        int lagging = Enumerable
            .Range(0, batch.Length)
            .MaxBy(k => space.LogOfResidual(k) - Math.Log(LeastEigenvalueOf(batch[k]) * batch[k].Target));
        return Shifts[batch[lagging].ShiftIndex];
    }

    /// <summary>
    /// ‖r‖/(λ + s) takes all of a residual to lie in the lowest mode, but rounding spreads it over the spectrum. For any d
    /// with (A + σ·M)·d = r − ρ, the error is also at most max(1, (λ + σ)/(λ + s))·‖d‖ + ‖ρ‖/(λ + s), and one block solve
    /// gives such a d for several residuals. That mostly saves their correction.
    /// </summary>
    private void SharpenBounds(ShiftedSolve[] batch, SolveMonitor monitor)
    {
        double[] d = Pencil.Space.Rent();
        foreach (var ofFactor in batch.Where(solve => solve.Spent > 1).GroupBy(SharpestFor))
        {
            var factor = store.Keep(ofFactor.Key, monitor);
            using var loan = factor.Pattern.Blocks.Borrow();
            var substitution = loan.Value;
            var block = substitution.Block;
            foreach (var solves in ofFactor.Chunk(Wide.Lanes))
            {
                monitor.Cancellation.ThrowIfCancellationRequested();
                substitution.Solve(factor.Entries, Array.ConvertAll(solves, solve => solve.Residual));
                var rests = block.TakeTrueResiduals(Wide.All(factor.Shift));
                foreach (var (lane, solve) in solves.Index())
                {
                    block.CopyLane(block.Solution, lane, d);
                    double least = LeastEigenvalueOf(solve);
                    double ofStep = Math.Max(1, (Enclosure.Lower + factor.Shift) / least) * Pencil.Mass.Norm(d);
                    double ofRest = rests[lane] / Math.Sqrt(Pencil.Mass.Floor(monitor)) / least;
                    solve.ResidualError = double.MinNumber(solve.ResidualError, solve.Scale * (ofStep + ofRest));
                }
            }
        }

        Pencil.Space.Return(d);
    }

    /// <summary>A factor far below a shift would magnify the modes between them, so the next above is better.</summary>
    private double SharpestFor(ShiftedSolve solve) =>
        factorShifts.FirstOrDefault(
            sigma => 4 * (Enclosure.Lower + sigma) >= LeastEigenvalueOf(solve),
            factorShifts[^1]
        );

    private double NearestTo(double shift) =>
        factorShifts.MinBy(sigma => Math.Abs(Math.Log((Enclosure.Lower + sigma) / (Enclosure.Lower + shift))));
}
