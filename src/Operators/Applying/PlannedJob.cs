using RationalPure.Core.Planning;
using RationalPure.Core.Routes;
using RationalPure.Operators.Analysis;
using RationalPure.Operators.Sums;

namespace RationalPure.Operators.Applying;

/// <summary>
/// A job on a matrix, and the place to start reading. It has <see cref="PencilAnalysis"/> measure what
/// <see cref="Planner"/> asks for, until that decides on a plan. <see cref="PreparedPlan"/> prepares the plan's routes, and
/// <see cref="Application"/> runs them. Safe to use from several threads.
/// </summary>
/// <remarks>
/// There are up to three kinds of plan, each for the results that those before it leave open: a provisional one on each
/// <see cref="Shortcut"/>, the full one on an estimate of the spectrum, and for a family one for each function alone.
/// </remarks>
internal sealed class PlannedJob
{
    private readonly Shortcut[] shortcuts;
    private readonly Memo<Shortcut, PreparedPlan?> provisional = new();
    private readonly Once<PreparedPlan> full = new();

    // The plan that the constructor made. A later one is refused if f has changed since then.
    private readonly Plan? first;
    private volatile bool isGivenIntervalRefuted;

    /// <summary>Measures and decides as far as the first route, so that f need not be called again. It sets up no solver for that.</summary>
    /// <exception cref="ArgumentException">The matrix is indefinite, or a function is not finite on its spectrum.</exception>
    public PlannedJob(PencilAnalysis analysis, Job job, SolveMonitor monitor)
    {
        Analysis = analysis;
        Job = job;
        shortcuts = [.. Shortcut.For(job, analysis.Facts)];
        first = FirstPlan(monitor).Plan;
        if (!first.IsProvisional)
        {
            PlanFirstRoutes(monitor);
        }
    }

    public PencilAnalysis Analysis { get; }

    public Job Job { get; }

    /// <summary>f(A)b for each function and each b, in vectors that are rented from the whole pencil's space.</summary>
    /// <param name="vectors">The vectors, which are copied.</param>
    /// <param name="areLoads">Whether they are M·b.</param>
    /// <param name="monitor">When to give up.</param>
    /// <exception cref="ArgumentException">A vector has the wrong length or is not finite.</exception>
    public Table<Outcome> Apply(IEnumerable<IEnumerable<double>> vectors, bool areLoads, SolveMonitor monitor)
    {
        ArgumentNullException.ThrowIfNull(vectors);
        var mass = Analysis.Whole.Mass;
        Operand[] operands =
        [
            .. vectors
                .Select(CheckedCopy)
                .Select(b => areLoads ? Operand.OfLoad(mass, b, monitor) : Operand.Of(mass, b)),
        ];
        var application = new Application(Analysis, Job, operands, monitor);
        foreach (var plan in Plans(monitor))
        {
            application.Follow(plan);
            if (application.IsFinished)
            {
                break;
            }

            isGivenIntervalRefuted |=
                plan.Plan.Bounds.Evidence == Evidence.GivenInterval && application.HasLeftInterval;
        }

        Array.ForEach(operands, b => b.ReturnTo(mass.Space));
        return application.Outcomes();
    }

    /// <summary>The plan on the estimated spectrum, which is made when it is first needed.</summary>
    public PreparedPlan FullPlan(SolveMonitor monitor) =>
        full.Get(() =>
        {
            first?.RequireUnchanged();
            return PlanOn(Analysis.Estimate(findsNullSpace: Analysis.Facts.DropsNullSpace, monitor), monitor);
        });

    /// <summary>The plan that an application starts with.</summary>
    public PreparedPlan FirstPlan(SolveMonitor monitor) => Plans(monitor).First();

    /// <summary>The plan whose fit the caller sees. That of a short polynomial would ignore the interval that the caller gave.</summary>
    public PreparedPlan PlanOfFit(SolveMonitor monitor) =>
        Plans(monitor).First(own => own.Plan.Bounds.Solver is not null || Analysis.Facts.GivenInterval is null);

    /// <summary>The plans whose lower end holds for every vector, as a preconditioner and a trace by factors need.</summary>
    public IEnumerable<PreparedPlan> PlansWithFactorOrEstimate(SolveMonitor monitor) =>
        Plans(monitor).Where(own => own.Plan.Bounds.Evidence is Evidence.Factor or Evidence.Estimate);

    /// <summary>The plans in the order that they are tried. Each is made only when those before it have fallen short.</summary>
    private IEnumerable<PreparedPlan> Plans(SolveMonitor monitor)
    {
        foreach (var shortcut in shortcuts.Where(own => own is not Shortcut.GivenLowerEnd || !isGivenIntervalRefuted))
        {
            if (provisional.Get(shortcut, () => PlanOn(shortcut, monitor)) is { } plan)
            {
                yield return plan;
            }
        }

        var ofAll = FullPlan(monitor);
        yield return ofAll;
        for (int f = 0; f < Job.Functions.Count && Job.Functions.Count > 1; f++)
        {
            yield return ofAll.For(f);
        }
    }

    /// <summary>Null unless the shortcut leads to a route, or to a log-determinant.</summary>
    private PreparedPlan? PlanOn(Shortcut shortcut, SolveMonitor monitor)
    {
        first?.RequireUnchanged();
        var prepared = Analysis.Measure(shortcut, monitor) is { } spectrum ? PlanOn(spectrum, monitor) : null;
        if (prepared is not { Plan.Bounds.IsSettled: true })
        {
            return null;
        }

        return prepared.FirstRoute(monitor) is not null || prepared.Plan.Form is { IsLogarithm: true }
            ? prepared
            : null;
    }

    /// <summary>Measures what the planner asks for, until it has enough. All ranks take the same turns, even where f differs among them.</summary>
    private PreparedPlan PlanOn(Spectrum spectrum, SolveMonitor monitor)
    {
        while (OnAnyRank(Planner.WhatToMeasure(Job, Analysis.Facts, spectrum.Bounds)) is { } refinement)
        {
            spectrum = Analysis.Refine(spectrum, refinement, monitor);
        }

        var plan = Planner.Plan(Job, Analysis.Facts, spectrum.Bounds);
        return new(Analysis, spectrum, OnAnyRank(plan.Functions[0].Profile is null) ? plan.WithoutProfiles : plan);
    }

    private bool OnAnyRank(bool condition) => Analysis.Whole.Space.SumOverRanks(condition ? 1 : 0) > 0;

    /// <summary>The first refinement that some rank wants.</summary>
    private SpectrumRefinement? OnAnyRank(SpectrumRefinement? wanted) =>
        Enum.GetValues<SpectrumRefinement>()
            .Cast<SpectrumRefinement?>()
            .FirstOrDefault(own => OnAnyRank(own == wanted));

    /// <summary>Plans the first route that serves all functions, or else that of each.</summary>
    private void PlanFirstRoutes(SolveMonitor monitor)
    {
        foreach (var plan in Plans(monitor))
        {
            var route = plan.FirstRoute(monitor);
            if (route is Decomposition)
            {
                // This route calls f at the eigenvalues, so they are part of its planning.
                plan.Prepare(route, vectors: 1, monitor);
            }
            else if (route is { Shifts.Length: > 0 })
            {
                plan.Spectrum.Solvers.RequireUsable();
            }

            if (route is not null && plan.Plan.Functions.Count == Job.Functions.Count)
            {
                return;
            }
        }
    }

    private double[] CheckedCopy(IEnumerable<double> b)
    {
        var space = Analysis.Whole.Space;
        double[] entries = b as double[] ?? [.. b ?? throw new ArgumentNullException(nameof(b))];
        string? fault = VectorSpace.FaultOf(entries, space.Size);

        // Every rank must throw, or the others would wait for this one for ever.
        if (space.SumOverRanks(fault is null ? 0 : 1) > 0)
        {
            throw new ArgumentException(fault ?? "Another rank's part of b is bad.", nameof(b));
        }

        return space.RentCopy(entries);
    }
}
