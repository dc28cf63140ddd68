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

    // A forecast costs about a third of a step beside its solve, so one is made after this many.
    private const int StepsPerRound = 3;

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
    }

    protected override IEnumerable<ShiftedSolve[]> Batches(ShiftedSolve[][] solvesOfLoads) =>
        solvesOfLoads.Where(siblings => siblings.Length > 0);

    /// <summary>Takes the factor nearest to the shift that lags most, until the forecast is within the allowance or down to rounding.</summary>
    private void Grow(RationalKrylov space, ShiftedSolve[] batch, SolveMonitor monitor)
    {
        double loadNorm = Pencil.Mass.DualNorm(batch[0].Load, monitor);
        double leastHeadroom = double.PositiveInfinity;
        int fruitless = 0;
        while (fruitless < MostFruitlessRounds && leastHeadroom > 1)
        {
            for (int step = 0; step < StepsPerRound; step++)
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

    private double NearestTo(double shift) =>
        factorShifts.MinBy(sigma => Math.Abs(Math.Log((Enclosure.Lower + sigma) / (Enclosure.Lower + shift))));
}
