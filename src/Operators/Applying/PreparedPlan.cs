using System.Collections.Concurrent;
using RationalPure.Core.Costs;
using RationalPure.Core.Planning;
using RationalPure.Core.Routes;
using RationalPure.Operators.Analysis;
using RationalPure.Operators.Sums;

namespace RationalPure.Operators.Applying;

/// <summary>A route with its solver set up, ready for any vector.</summary>
/// <param name="Route">The route.</param>
/// <param name="Solver">Its solver; null if it needs none.</param>
/// <param name="Runner">What runs it.</param>
/// <param name="Name">The route and its solver, in words.</param>
/// <param name="Notes">What to tell the user of the solver.</param>
internal sealed record PreparedRoute(
    Route Route,
    SolverPlan? Solver,
    RouteRunner Runner,
    string Name,
    IReadOnlyList<string> Notes
);

/// <summary>
/// The third step, which prepares a <see cref="Core.Planning.Plan"/> on its matrix. It remembers each route once that is
/// planned, and sets up its solver when a run first needs it. Safe to use from several threads.
/// </summary>
internal sealed class PreparedPlan
{
    private readonly PencilAnalysis analysis;
    private readonly Spectrum spectrum;
    private readonly Plan plan;
    private readonly ConcurrentDictionary<PreparedRoute, bool> winners = new();
    private readonly Memo<Candidate, Route?> routes = new();
    private readonly Memo<(Route, int Vectors), SolverPlan> solverPlans = new();
    private readonly Memo<(Route, SolverPlan?), PreparedRoute> prepared = new();
    private readonly Memo<int, DeferredFit> fits = new();
    private readonly Memo<int, PreparedPlan> singles = new();

    /// <summary>f can round otherwise on each rank, so they first agree on what the next steps depend on.</summary>
    public PreparedPlan(PencilAnalysis analysis, Spectrum spectrum, Plan ofRank)
    {
        var space = analysis.Whole.Space;
        var agreed = space.OnAnyRank(ofRank.Functions[0].Profile is null) ? ofRank.WithoutProfiles : ofRank;
        double meanNoise = space.SumOverRanks(agreed.Request.Noise) / space.SumOverRanks(1);
        this.analysis = analysis;
        this.spectrum = spectrum;
        plan = agreed with { Request = agreed.Request with { Noise = meanNoise } };
        Routes = plan.Routes;
    }

    public Plan Plan => plan;

    public Spectrum Spectrum => spectrum;

    public RouteQueue Routes { get; }

    /// <summary>How the matrix was taken, where that is not as it was given.</summary>
    public IReadOnlyList<string> Notes => [.. analysis.Notes, .. plan.Bounds.Notes];

    /// <summary>The plan for one of its functions alone.</summary>
    public PreparedPlan For(int function) => singles.Get(function, () => new(analysis, spectrum, plan.For(function)));

    public Route? FirstRoute(SolveMonitor monitor) => Next(Routes, double.PositiveInfinity, monitor)?.Route;

    /// <summary>The next route of a queue. One that cannot reach the tolerance is taken only if no later plan might.</summary>
    public NextRoute? Next(RouteQueue queue, double errorToBeat, SolveMonitor monitor)
    {
        bool isLastPlan = !plan.IsProvisional && plan.Functions.Count == 1;
        return queue.Next(candidate => RouteOf(candidate, monitor), isLastPlan ? errorToBeat : 0);
    }

    /// <summary>A route with the solver that suits so many vectors.</summary>
    /// <exception cref="ArgumentException">A function is not finite at an eigenvalue, or the solver refuses the matrix.</exception>
    public PreparedRoute Prepare(Route route, int vectors, SolveMonitor monitor)
    {
        var solver = route is PoleSum or RepeatedSum or ChebyshevSum { Variable.Shift: not null }
            ? SolverFor(route, vectors, monitor)
            : null;
        return prepared.Get(KeyOf(route, solver), () =>
            solver is null ? WithoutSolver(route, monitor) : With(solver, route, monitor)
        );
    }

    /// <summary>Ends a route's part in an application. Unless it is the first or has ever given a result, its factors go.</summary>
    public void Finish(PreparedRoute route, bool hasWon, SolveMonitor monitor)
    {
        if (hasWon)
        {
            winners[route] = true;
        }
        else if (!winners.ContainsKey(route) && route.Route != FirstRoute(monitor))
        {
            prepared.Forget(KeyOf(route.Route, route.Solver));
        }
    }

    /// <summary>The rational fit of a function, whether or not a route applies it.</summary>
    public DeferredFit FitOf(int function, SolveMonitor monitor) => fits.Get(function, () =>
        {
            var request = plan.Request;
            var applied = (FirstRoute(monitor) as PoleSum)?.Fits?[function];
            return new(
                plan.Functions[function],
                plan.Interval,
                request.FitShare * request.Tolerance,
                request.IsRelative,
                applied
            );
        });

    /// <summary>Factors that were made at once serve a later batch too, though they leave no room to make them again.</summary>
    private static (Route, SolverPlan?) KeyOf(Route route, SolverPlan? solver) =>
        (route, solver is null ? null : solver with { KeepsFactors = false });

    private Route? RouteOf(Candidate candidate, SolveMonitor monitor) => routes.Get(candidate, () =>
        {
            plan.RequireUnchanged();
            var checkpoint = monitor.Begin("fitting").Checkpoint;
            return analysis.Whole.Space.Shared(
                () => candidate.MakeRoute(checkpoint),
                RouteNumbers.Pack,
                RouteNumbers.UnpackRoute
            );
        });

    /// <summary>A choice is remembered, since its own factors change the free memory. One that a lack of memory forced is not.</summary>
    private SolverPlan SolverFor(Route route, int vectors, SolveMonitor monitor)
    {
        var usual = plan.Bounds.Solver!;
        var workload = new Workload(route.Shifts, plan.Bounds.Enclosure, vectors, route.Stages);
        var solver = solverPlans.Get((route, vectors), () =>
            spectrum.Solvers.Decide(
                facts => SolverPlanner.ForWorkload(facts, usual, workload),
                workload.Shifts.Length,
                monitor
            )
        );
        if (solver.LacksMemory)
        {
            solverPlans.Forget((route, vectors));
        }

        return solver;
    }

    private PreparedRoute With(SolverPlan solverPlan, Route route, SolveMonitor monitor)
    {
        var solver = spectrum.SolverFor(solverPlan, monitor);
        var systems = solver.Prepare(spectrum.Pencil, route.Shifts, plan.Bounds.Enclosure, monitor);
        RouteRunner runner = route switch
        {
            PoleSum sum => new PoleRunner(sum.Functions, systems),
            RepeatedSum repeated => new RepeatedRunner(repeated, systems),
            _ => new ResolventRunner((ChebyshevSum)route, systems),
        };
        return new(
            route,
            solverPlan,
            runner,
            $"{runner.Name} by {solver.Name}",
            [.. spectrum.Solvers.NotesOn(solverPlan, solver)]
        );
    }

    private PreparedRoute WithoutSolver(Route route, SolveMonitor monitor)
    {
        RouteRunner runner = route is ChebyshevSum series
            ? new PolynomialRunner(series, spectrum.Pencil, confirmsInterval: plan.Bounds.Evidence == Evidence.Products)
            : Dense(monitor);
        return new(route, null, runner, runner.Name, []);
    }

    private DenseRunner Dense(SolveMonitor monitor)
    {
        plan.RequireUnchanged();
        return new(analysis.Decomposition(spectrum, monitor), spectrum.Pencil.Mass, plan.Functions);
    }
}
