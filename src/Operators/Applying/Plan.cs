using RationalPure.Core;
using RationalPure.Core.Numerics;
using RationalPure.Core.Routes;
using RationalPure.Operators.Analysis;
using RationalPure.Operators.Sums;

namespace RationalPure.Operators.Applying;

/// <summary>
/// The routes to some of a job's functions on one interval. It remembers each route once it is planned, and the runners
/// that are worth their memory. Safe to use from several threads.
/// </summary>
internal sealed class Plan
{
    // A shift within this share of a singular matrix's greatest eigenvalue would leave it singular.
    private const double LeastShare = 250 * Simd.Epsilon;

    // An iteration pays only the logarithm of its share of the tolerance, and a factorisation nothing, so the fit takes most.
    private const double FitShareBesideIteration = 0.9;
    private const double FitShareBesideFactor = 0.99;

    private readonly Lock gate = new();
    private readonly PencilAnalysis analysis;
    private readonly Job job;
    private readonly Dictionary<Candidate, Route?> planned = [];
    private readonly Dictionary<Route, RouteRunners> runners = new(ReferenceEqualityComparer.Instance);
    private readonly FinishedFit?[] fits;
    private readonly Plan?[] singles;

    public Plan(
        PencilAnalysis analysis,
        Job job,
        Spectrum spectrum,
        Interval interval,
        FunctionOnSpectrum[] functions,
        RouteCosts costs
    )
    {
        this.analysis = analysis;
        this.job = job;
        Spectrum = spectrum;
        Interval = interval;
        Functions = functions;
        fits = new FinishedFit?[functions.Length];
        singles = new Plan?[functions.Length];
        FunctionProfile[] profiles = [.. functions.Select(f => f.Profile).OfType<FunctionProfile>()];
        bool isIterative = analysis.Settings.Solver is null or CgSolver or MultigridSolver;
        Request = new(profiles, job.Tolerance, job.IsRelative, costs)
        {
            FitShare = isIterative ? FitShareBesideIteration : FitShareBesideFactor,
            PrefersPoles = job.PrefersPoles,
            LeastShift = spectrum.Enclosure.Lower > 0 ? 0 : LeastShare * spectrum.Enclosure.Upper,
            Blur = functions.Max(f =>
                f is { Blur: > 0, Profile: { } own } ? f.Blur / (job.IsRelative ? own.Greatest : 1) : 0
            ),
        };
        Routes = job.ReadyPoles is { } poles ? RoutePlanner.QueueOfReady(poles) : RoutePlanner.Queue(Request);
    }

    public Spectrum Spectrum { get; }

    /// <summary>Where the functions are approximated.</summary>
    public Interval Interval { get; }

    public IReadOnlyList<FunctionOnSpectrum> Functions { get; }

    /// <summary>The job's index of the first of <see cref="Functions"/>.</summary>
    public int FirstFunction { get; private init; }

    public RouteRequest Request { get; }

    public RouteQueue Routes { get; }

    /// <summary>How the matrix was taken, where that is not as it was given.</summary>
    public IReadOnlyList<string> Notes => [.. analysis.Notes, .. Spectrum.Notes, .. Spectrum.Reading.Choice.Notes];

    /// <summary>Whether the interval is known to hold the spectrum, as far as can be told before a run.</summary>
    public bool IsCovered => Spectrum.IsSettled;

    /// <summary>Whether it saves the estimate of the spectrum, and so gets one route before that is made after all.</summary>
    public bool IsProvisional => Spectrum.Evidence != Evidence.Estimate;

    /// <summary>Whether the job's function of this index is among <see cref="Functions"/>.</summary>
    public bool Serves(int function) => FirstFunction <= function && function < FirstFunction + Functions.Count;

    /// <summary>The plan for one of these functions alone.</summary>
    public Plan For(int function)
    {
        lock (gate)
        {
            return singles[function] ??= new(analysis, job, Spectrum, Interval, [Functions[function]], Request.Costs)
            {
                FirstFunction = function,
            };
        }
    }

    public NextRoute? FirstRoute(SolveMonitor monitor) => Next(Routes, double.PositiveInfinity, monitor);

    /// <summary>The next route of a queue. One that cannot reach the tolerance is taken only if no later plan might.</summary>
    public NextRoute? Next(RouteQueue queue, double errorToBeat, SolveMonitor monitor)
    {
        bool isLastPlan = !IsProvisional && Functions.Count == 1;
        return queue.Next(candidate => Planned(candidate, monitor), isLastPlan ? errorToBeat : 0);
    }

    /// <summary>The error that a run of this route should aim at: the tolerance, or what the route can reach.</summary>
    public double AimOf(Route route) => Math.Max(Request.Aim, Math.Min(route.Error, 1) / 10);

    /// <exception cref="ArgumentException">A function is not finite at an eigenvalue, or the solver refuses the matrix.</exception>
    public RouteRunner RunnerOf(Route route, int vectors, SolveMonitor monitor)
    {
        lock (gate)
        {
            if (!runners.TryGetValue(route, out var ofRoute))
            {
                ofRoute = new(route, analysis, Spectrum, Functions);
                runners[route] = ofRoute;
            }

            return ofRoute.For(vectors, monitor);
        }
    }

    /// <summary>Keeps a runner, with its factors, for later vectors. The others go when their application ends.</summary>
    public void Keep(Route route, RouteRunner runner)
    {
        lock (gate)
        {
            runners[route].Keep(runner);
        }
    }

    /// <summary>The rational fit of a function, whether or not a route applies it.</summary>
    /// <exception cref="ArgumentException">The function is not finite on the interval.</exception>
    public FinishedFit FitOf(int function, SolveMonitor monitor)
    {
        lock (gate)
        {
            if (FirstRoute(monitor)?.Route is PoleSum { Fits: { } applied })
            {
                return applied[function];
            }

            var profile = Functions[function].Profile ?? new(Functions[function].Shifted, Interval);
            var fitter = new PoleFits(Interval, monitor.Checkpoint);
            return fits[function] ??= fitter.Best(profile, Request.FitShare * job.Tolerance, job.IsRelative);
        }
    }

    private Route? Planned(Candidate candidate, SolveMonitor monitor)
    {
        lock (gate)
        {
            if (!planned.TryGetValue(candidate, out var route))
            {
                var checkpoint = monitor.Begin("fitting").Checkpoint;
                route = analysis.Whole.Space.Shared(
                    () => candidate.Plan(checkpoint),
                    RouteNumbers.Pack,
                    RouteNumbers.UnpackRoute
                );
                planned[candidate] = route;
            }

            return route;
        }
    }
}
