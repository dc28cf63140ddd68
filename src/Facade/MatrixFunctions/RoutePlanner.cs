using RationalPure.Core;
using RationalPure.Core.Numerics;
using RationalPure.Operators;
using RationalPure.Operators.Shifted;
using RationalPure.Operators.Sums;

namespace RationalPure;

/// <summary>A route, with the functions that it serves and the tolerance that it was planned for.</summary>
internal sealed record Leg(Route Route, int[] Functions, double Tolerance);

/// <summary>
/// The routes to some functions on one interval, cheapest first. Each is planned when it is first needed, which for all
/// but the first is when those before it have fallen short for some vector.
/// </summary>
internal sealed class RoutePlanner
{
    /// <summary>A polynomial up to this degree costs less than the solves of any other route.</summary>
    public const int CheapDegree = 2048;

    // A polynomial this short costs less than setting up a solver.
    private const int TrivialDegree = 32;

    // A repeated pole up to this degree, or this many roots, cost about as much as the other routes' solves.
    private const int CheapRepeats = 80;
    private const int CheapRoots = 6;

    private const int MostDegree = 32_768;
    private const int MostRepeats = 2048;
    private const int MostRoots = 64;

    // Slopes of log |f| beyond which a relative fit with negative poles is unlikely, and hopeless.
    private const double Steep = 3;
    private const double TooSteep = 40;

    private readonly Pencil pencil;
    private readonly PencilSolver? solver;
    private readonly Interval spectrum;
    private readonly MatrixFunctionOptions options;
    private readonly FitResult?[] fits;
    private readonly (double Tolerance, int[] Functions, Func<Watch, Route?> Plan)[] steps;
    private readonly Dictionary<int, Route?> planned = [];

    /// <param name="pencil">The pencil.</param>
    /// <param name="solver">Its solver; null to allow only a polynomial that needs none.</param>
    /// <param name="spectrum">What the solves may take the spectrum to be.</param>
    /// <param name="functions">The functions, all on one interval.</param>
    /// <param name="options">The tolerance and the kind of error.</param>
    public RoutePlanner(
        Pencil pencil,
        PencilSolver? solver,
        Interval spectrum,
        FunctionOnSpectrum[] functions,
        MatrixFunctionOptions options
    )
    {
        (this.pencil, this.solver, this.spectrum, Functions, this.options) = (
            pencil,
            solver,
            spectrum,
            functions,
            options
        );
        fits = new FitResult?[functions.Length];
        steps = [.. Steps()];
    }

    /// <summary>The one route of a ready fit, which is taken as exact.</summary>
    public RoutePlanner(PencilSolver solver, Interval spectrum, FitResult fit, MatrixFunctionOptions options)
    {
        (pencil, this.solver, this.spectrum, Functions, this.options, fits) = (
            solver.Pencil,
            solver,
            spectrum,
            [new(fit.Evaluate, fit.Interval)],
            options,
            [fit]
        );
        steps =
        [
            (SolveTolerance(fit, options), [0], watch => new ShiftedSum([new(fit.Expansion)], solver, spectrum, watch)),
        ];
    }

    public FunctionOnSpectrum[] Functions { get; }

    private bool IsRelative => options.ErrorKind == ErrorKind.Relative;

    // An iteration pays only the logarithm of its share, and a factorisation nothing, so the fit takes most.
    private double FitShare => options.Solver is null or CgSolver or MultigridSolver ? 0.9 : 0.99;

    /// <summary>A relative error is taken against the true result, which the fit's error lets be shorter than R(A)b.</summary>
    public static double SolveTolerance(FitResult ready, MatrixFunctionOptions options) =>
        options.Tolerance / (ready.ErrorKind == ErrorKind.Relative ? 1 + ready.Error : 1);

    /// <summary>The routes, skipping those for which <paramref name="isWanted"/> is false of the functions and the tolerance.</summary>
    public IEnumerable<Leg> Legs(Func<int[], double, bool> isWanted, Watch watch)
    {
        foreach (
            var (index, (tolerance, functions, plan)) in steps
                .Index()
                .Where(step => isWanted(step.Item.Functions, step.Item.Tolerance))
        )
        {
            Route? route;
            lock (planned)
            {
                route = planned.TryGetValue(index, out var known) ? known : planned[index] = plan(watch);
            }

            if (route is not null)
            {
                yield return new(route, functions, tolerance);
            }
        }
    }

    /// <summary>The rational fit of a function, whether or not a route applies it.</summary>
    public FitResult FitOf(int f, Watch watch)
    {
        lock (planned)
        {
            return fits[f] ??= FitFor(f, options.Tolerance, watch);
        }
    }

    private IEnumerable<(double, int[], Func<Watch, Route?>)> Steps()
    {
        int[] all = [.. Enumerable.Range(0, Functions.Length)];
        double tolerance = options.Tolerance;
        if (pencil.IsLarge && options.Solver is null)
        {
            yield return (tolerance, all, _ =>
                Polynomial(all, tolerance, Functions.Any(f => f.Steepness > Steep) ? CheapDegree : TrivialDegree)
            );
        }

        if (solver is null)
        {
            yield break;
        }

        // What no route can reach is tried again at a hundred times the error, for the best result that there is.
        for (double goal = tolerance; goal == tolerance || goal < 0.1; goal = Math.Max(100 * goal, 1e-14))
        {
            foreach (int[] some in all.Length > 1 ? [all, .. all.Chunk(1)] : (int[][])[all])
            {
                foreach (var plan in PlansFor(some, goal))
                {
                    yield return (goal, some, plan);
                }
            }
        }

        yield return (1, all, watch =>
            Resolvent(all, Math.Sqrt(Functions[0].Interval.Upper) * Math.Sqrt(LowEnd), CheapRepeats, watch)
        );
    }

    private IEnumerable<Func<Watch, Route?>> PlansFor(int[] some, double tolerance)
    {
        yield return watch => Rational(some, tolerance, watch);
        yield return _ => Polynomial(some, tolerance, CheapDegree);
        yield return watch => some is [var f] ? Root(Functions[f], tolerance, 1, CheapRoots, watch) : null;
        yield return watch => BestResolvent(some, tolerance, CheapRepeats, watch);
        if (some is [var f])
        {
            yield return watch => Root(Functions[f], tolerance, CheapRoots, MostRoots, watch);

            // An absolute error suffices if the result is not much shorter than usual.
            yield return watch => Absolute(Functions[f], tolerance / 20, watch);
            yield return watch => Absolute(Functions[f], tolerance / 20_000, watch);
            yield return _ => Polynomial(some, tolerance, MostDegree);
            yield return watch => BestResolvent(some, tolerance, MostRepeats, watch);
        }
    }

    private double LowEnd => spectrum.Lower > 0 ? spectrum.Lower : Simd.Epsilon * 1000 * spectrum.Upper;

    /// <summary>A shift within the rounding of a singular matrix would leave it singular.</summary>
    private bool IsSolvable(FitResult fit) => spectrum.Lower > 0 || fit.Poles.All(pole => -pole > LowEnd / 4);

    private FitResult FitFor(int f, double tolerance, Watch watch) =>
        (IsRelative ? Functions[f].RelativeFit(FitShare * tolerance, watch) : null)
        ?? FunctionOnSpectrum.Fit(
            Functions[f].F,
            Functions[f].Interval,
            FitShare * tolerance,
            isRelative: false,
            watch
        );

    /// <summary>A fit whose own error, relative or absolute as the tolerance is, bounds that of the result.</summary>
    private ShiftedSum? Rational(int[] some, double tolerance, Watch watch)
    {
        if (IsRelative && some.Any(f => Functions[f].Steepness > TooSteep))
        {
            return null;
        }

        FitResult[] found =
            some.Length > 1 && Shared(some, tolerance, watch) is { } shared
                ? shared
                :
                [
                    .. some.Select(f => tolerance == options.Tolerance ? FitOf(f, watch) : FitFor(f, tolerance, watch))
                        .TakeWhile(fit =>
                            fit.Error < tolerance && IsSolvable(fit) && fit.ErrorKind == options.ErrorKind
                        ),
                ];
        return found.Length < some.Length
            ? null
            : new(
                [
                    .. found.Select(fit => new ShiftedSum.Term(
                        fit.Expansion,
                        IsRelative ? fit.Error : 0,
                        IsRelative ? 0 : fit.Error
                    )),
                ],
                solver!,
                spectrum,
                watch
            );
    }

    /// <summary>Null if the functions cannot share their poles at this tolerance; each then keeps its own.</summary>
    private FitResult[]? Shared(int[] some, double tolerance, Watch watch)
    {
        FitResult[]? shared = FunctionOnSpectrum.FitShared(
            [.. some.Select(f => Functions[f])],
            FitShare * tolerance,
            IsRelative,
            watch
        );
        if (shared is null || !shared.All(IsSolvable))
        {
            return null;
        }

        for (int k = 0; k < some.Length && tolerance == options.Tolerance; k++)
        {
            fits[some[k]] = shared[k];
        }

        return shared;
    }

    private ShiftedSum? Absolute(FunctionOnSpectrum f, double share, Watch watch) =>
        IsRelative
        && f.Typical > 0
        && share > Simd.Epsilon
        && FunctionOnSpectrum.Fit(f.F, f.Interval, share * f.Typical, isRelative: false, watch, f.Greatest)
            is { Status: FitStatus.ToleranceReached } fit
        && IsSolvable(fit)
            ? new([new(fit.Expansion, AbsoluteError: fit.Error)], solver!, spectrum, watch)
            : null;

    /// <summary>Negative poles fit f to a small relative error where it falls no faster than 1/z, and rises no faster than √z.</summary>
    private RepeatedSum? Root(FunctionOnSpectrum f, double tolerance, int above, int most, Watch watch)
    {
        double times = Math.Ceiling(Math.Max(-f.Slopes.Lower, 2 * f.Slopes.Upper) - 1e-6);
        return
            times > above
            && times <= most
            && FunctionOnSpectrum.Fit(
                z => Math.Pow(f.Sign * f.F(z), 1 / times),
                f.Interval,
                Share(f, tolerance) / (2 * times),
                isRelative: true,
                watch
            )
                is { Status: FitStatus.ToleranceReached } fit
            && IsSolvable(fit)
            ? new(pencil, new([new(fit.Expansion)], solver!, spectrum, watch), fit.Error, (int)times, f.Sign)
            : null;
    }

    private PolynomialSum? Polynomial(int[] some, double tolerance, int mostDegree) =>
        pencil.Mass is null && DegreeOf(some, null, tolerance, mostDegree) <= mostDegree
            ? new(pencil, new(Functions[0].Interval, null), SeriesOf(some, null, mostDegree))
            : null;

    private ResolventSum? BestResolvent(int[] some, double tolerance, int mostDegree, Watch watch)
    {
        // The degree changes little within this factor of the best shift.
        const double Ratio = 3;
        var (best, least) = (0.0, mostDegree + 1);
        for (double shift = Ratio * Functions[0].Interval.Upper; shift > LowEnd / Ratio; shift /= Ratio)
        {
            watch.Cancellation.ThrowIfCancellationRequested();
            (best, least) =
                DegreeOf(some, shift, tolerance, mostDegree) is { } degree && degree < least
                    ? (shift, degree)
                    : (best, least);
        }

        return best > 0 ? Resolvent(some, best, mostDegree, watch) : null;
    }

    private ResolventSum Resolvent(int[] some, double shift, int mostDegree, Watch watch) =>
        new(solver!, new(Functions[0].Interval, shift), SeriesOf(some, shift, mostDegree), watch);

    // A series has room for twice the degree of its first try, which a short result needs.
    private ChebyshevSeries[] SeriesOf(int[] some, double? shift, int mostDegree) =>
        [.. some.Select(f => Functions[f].Series(shift, 2 * mostDegree))];

    private int? DegreeOf(int[] some, double? shift, double tolerance, int mostDegree)
    {
        int[] degrees =
        [
            .. some.Select(f =>
                    ChebyshevSum.DegreeFor(Functions[f].Series(shift, 2 * mostDegree), Share(Functions[f], tolerance))
                )
                .TakeWhile(degree => degree <= mostDegree)
                .OfType<int>(),
        ];
        return degrees.Length == some.Length ? degrees.Max() : null;
    }

    /// <summary>The tolerance as a share of f.</summary>
    private double Share(FunctionOnSpectrum f, double tolerance) =>
        IsRelative ? tolerance : Math.Min(0.1, tolerance / f.Greatest);
}
