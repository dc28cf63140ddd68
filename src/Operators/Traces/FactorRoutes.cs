using RationalPure.Core.Routes;
using RationalPure.Operators.Applying;
using RationalPure.Operators.Direct;
using RationalPure.Operators.Factored;

namespace RationalPure.Operators.Traces;

/// <summary>The stages of the routes that need a factor: a log-determinant if f is a logarithm, and then a sum of poles.</summary>
internal sealed class FactorRoutes(TraceJob job)
{
    // Grounding keeps three vectors for each null vector of a component.
    private const int MostLayers = 256;

    // The fit is made again this often for a result that proves shorter than usual, each time for this share of its error.
    private const int MostTightenings = 2;
    private const double TighteningShare = 0.5;

    // A result with no correct digit gives only an upper bound on its length, so the next fit goes this far below.
    private const double BlindStep = 1e-3;

    // Fits with a larger error than this are no cheaper.
    private const double LoosestAim = 0.1;

    private FactorTraces? traces;

    private Plan Plan => job.Prepared.FullPlan(job.Monitor);

    private CholeskyAnalysis Cholesky => Plan.Spectrum.Reading.Choice.Cholesky(job.Monitor);

    public IEnumerable<Stage> Stages()
    {
        if (!job.Analysis.Free.IsStored || job.Analysis.Settings.Solver is not (null or IBuiltInCholesky))
        {
            yield break;
        }

        yield return new(RoutePlanner.FitCost);
        if (Plan.Functions[0].Profile is not { } profile || Grounding.LayersOf(Plan.Spectrum.Pencil) > MostLayers)
        {
            yield break;
        }

        var stages = job.Prepared.Job.ReadyPoles is { } ready
            ? OfPoles(new(ready), isDoubtful: false)
            : OfFunction(profile);
        foreach (var stage in stages)
        {
            yield return stage;
        }
    }

    private IEnumerable<Stage> OfFunction(FunctionProfile f) =>
        job.Quantity == Quantity.Trace && ShiftedLogarithm.Match(f) is { } logarithm
            ? Run(costs => costs.Factor + CheckedFactor.Solves * costs.Solve, factors => factors.Of(logarithm))
            : OfFits(f);

    private IEnumerable<Stage> OfFits(FunctionProfile f)
    {
        double usualLength = f.Mean * job.UnitOf(job.FreeMass);
        double aim = Math.Min(LoosestAim, job.Allowed(usualLength) / usualLength);
        for (int tightenings = 0; tightenings <= MostTightenings && aim > 0; tightenings++)
        {
            var request = Plan.Request with { Tolerance = aim, IsRelative = true, Blur = 0 };
            if (TracePlanner.Poles(request, job.Monitor.Begin("fitting").Checkpoint) is not { } fit)
            {
                yield break;
            }

            double error = TracePlanner.UsualErrorOf(fit, f);
            ErrorBudget? budget = null;
            foreach (var stage in OfPoles(fit, isDoubtful: error > aim))
            {
                budget = stage.Attempt?.Budget;
                yield return stage;
            }

            if (error > aim || budget?.LargestTerm != ErrorTerm.Approximation)
            {
                yield break;
            }

            double length =
                budget.Distance < budget.ResultNorm / 2
                    ? budget.ResultNorm - budget.Distance
                    : BlindStep * budget.LongestResult;
            aim = error * TighteningShare * job.Allowed(length) / budget.Approximation;
        }
    }

    private IEnumerable<Stage> OfPoles(RationalFunction fit, bool isDoubtful)
    {
        return Run(CostOf, factors => factors.Of(fit));

        double CostOf(FactorCosts costs) =>
            isDoubtful
                ? Stage.Doubtful
                : fit.Expansion.Terms * (costs.Refactor + costs.Inversion + CheckedFactor.Solves * costs.Solve);
    }

    /// <summary>Rising bounds on the cost, from the stages of the ordering, and then the result if a factor fits in memory.</summary>
    private IEnumerable<Stage> Run(Func<FactorCosts, double> costOf, Func<FactorTraces, TraceAttempt?> run)
    {
        yield return new(Cholesky.LeastCostToBeat);
        foreach (var costs in Cholesky.Forecasts(job.Monitor))
        {
            yield return new(costOf(costs));
            if (traces is null && costs.Room(1) == 0)
            {
                yield break;
            }
        }

        traces ??= new(job, Plan, Cholesky.Pattern(factors: 1, job.Monitor));
        yield return new(0, run(traces));
    }
}
