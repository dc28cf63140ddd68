using System.Diagnostics;
using RationalPure.Core.Routes;
using RationalPure.Operators.Analysis;
using RationalPure.Operators.Shifted;
using RationalPure.Operators.Sums;

namespace RationalPure.Operators.Applying;

/// <summary>The runners of one route, whose best solver depends on the number of vectors. Its owner lets one thread in at a time.</summary>
internal sealed class RouteRunners(
    Route route,
    PencilAnalysis analysis,
    Spectrum spectrum,
    IReadOnlyList<FunctionOnSpectrum> functions
)
{
    // A choice is remembered, since its own factors change the free memory that it was made for.
    private readonly Dictionary<int, PencilSolver?> solversOfCounts = [];

    // By the name of their solver. One that is not kept lives only as long as its application.
    private readonly Dictionary<string, WeakReference<RouteRunner>> ofSolvers = [];
    private readonly HashSet<RouteRunner> kept = [];

    /// <exception cref="ArgumentException">A function is not finite at an eigenvalue, or the solver refuses the matrix.</exception>
    public RouteRunner For(int vectors, SolveMonitor monitor)
    {
        if (!solversOfCounts.TryGetValue(vectors, out var solver))
        {
            solver = WorkloadOf(vectors) is { } workload
                ? spectrum.Reading.Choice.SolverFor(spectrum.Solver!, workload, monitor)
                : null;
            solversOfCounts[vectors] = solver;
        }

        string name = solver?.Name ?? "";
        if (!ofSolvers.TryGetValue(name, out var known) || !known.TryGetTarget(out var runner))
        {
            runner = Create(spectrum with { Solver = solver }, monitor);
            ofSolvers[name] = new(runner);
        }

        return runner;
    }

    public void Keep(RouteRunner runner) => kept.Add(runner);

    /// <summary>Null for a route without solves.</summary>
    private Workload? WorkloadOf(int vectors) =>
        route switch
        {
            PoleSum sum => new(PoleRunner.ShiftsOf(sum.Functions), spectrum.Enclosure, vectors),
            RepeatedSum repeated => new(
                PoleRunner.ShiftsOf([repeated.Root]),
                spectrum.Enclosure,
                vectors,
                repeated.Times
            ),
            ChebyshevSum { Variable.Shift: { } shift } sum => new(
                [shift],
                spectrum.Enclosure,
                vectors,
                sum.Series.Max(series => series.Degree)
            ),
            _ => null,
        };

    private RouteRunner Create(Spectrum withSolver, SolveMonitor monitor) =>
        route switch
        {
            PoleSum sum => new PoleRunner(sum.Functions, withSolver, monitor),
            RepeatedSum repeated => new RepeatedRunner(repeated, withSolver, monitor),
            ChebyshevSum { Variable.Shift: null } series => new PolynomialRunner(series, spectrum),
            ChebyshevSum series => new ResolventRunner(series, withSolver, monitor),
            Decomposition => new DenseRunner(
                analysis.Decomposition(spectrum, monitor),
                spectrum.Pencil.Mass,
                functions
            ),
            _ => throw new UnreachableException(),
        };
}
