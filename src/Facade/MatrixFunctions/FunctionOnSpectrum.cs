using RationalPure.Core;
using RationalPure.Core.Numerics;
using RationalPure.Operators;
using RationalPure.Operators.Sums;

namespace RationalPure;

/// <summary>f on an interval that holds the spectrum: its shape, and its fits and series there.</summary>
internal sealed class FunctionOnSpectrum
{
    // Enough for the slope of f in every decade.
    private const int Probes = 256;

    // A solve is good to about this many roundings, which the amplification multiplies.
    private const double SolveRoundings = 1000;

    private readonly Problem problem;
    private readonly Dictionary<(double? Shift, int MostDegree), ChebyshevSeries> series = [];

    /// <exception cref="ArgumentException">f is not finite somewhere.</exception>
    public FunctionOnSpectrum(Func<double, double> f, Interval interval)
    {
        try
        {
            (F, problem) = (f, Problem.Create(f, interval.Lower, interval.Upper));
            Greatest = problem.Meshes.Size;
        }
        catch (ArgumentException fault)
        {
            throw Refusal.Within(
                $"f cannot be fitted on [{Format.Short(interval.Lower)}, {Format.Short(interval.Upper)}], which holds the spectrum.",
                fault
            );
        }

        double[] fine = problem.Meshes.Fine.F;
        Sign =
            Array.TrueForAll(fine, value => value > 0) ? 1
            : Array.TrueForAll(fine, value => value < 0) ? -1
            : 0;
        double first = interval.Lower > 0 ? interval.Lower : interval.Upper * 1e-12,
            step = (Math.Log(interval.Upper) - Math.Log(first)) / Probes;
        double[] sizes =
        [
            .. Enumerable.Range(0, Probes + 1).Select(i => Math.Abs(f(interval.Clamp(first * Math.Exp(i * step))))),
        ];
        double[] slopes =
            Sign == 0
                ? [double.NegativeInfinity, double.PositiveInfinity]
                : [.. sizes.Zip(sizes.Skip(1), (left, right) => Math.Log(right / left) / step)];
        (Typical, Slopes) = (sizes.Average(), new(slopes.Min(), slopes.Max()));
    }

    public Func<double, double> F { get; }

    public Interval Interval => problem.Interval;

    /// <summary>1 or −1 if f keeps that sign, and 0 if it vanishes somewhere.</summary>
    public int Sign { get; }

    /// <summary>max |f|.</summary>
    public double Greatest { get; }

    /// <summary>The mean of |f| over the decades.</summary>
    public double Typical { get; }

    /// <summary>The least and the greatest slope of log |f| against log z.</summary>
    public Interval Slopes { get; }

    public double Steepness => Math.Max(-Slopes.Lower, Slopes.Upper);

    /// <summary>The fit with the fewest poles, and if it can be had, with terms small enough for solves to resolve.</summary>
    public static FitResult Fit(
        Func<double, double> f,
        Interval interval,
        double tolerance,
        bool isRelative,
        Watch watch,
        double size = 1
    )
    {
        watch.Begin("fitting");
        var wanted = FitOptions.Default.WithTolerance(tolerance) with { IsImpatient = true };
        wanted = isRelative ? wanted.WithRelativeError() : wanted;
        double cap = Cap(tolerance / size);
        var fit = With(wanted);
        return
            fit is { Status: FitStatus.ToleranceReached }
            && fit.Amplification > cap
            && With(wanted.WithMaxAmplification(cap)) is { Status: FitStatus.ToleranceReached } tamer
            ? tamer
            : fit;

        FitResult With(FitOptions options) =>
            Rational.Fit(f, interval.Lower, interval.Upper, options, null, watch.Cancellation);
    }

    /// <summary>Fits on one set of poles, if they reach the tolerance with terms that solves can resolve.</summary>
    public static FitResult[]? FitShared(FunctionOnSpectrum[] functions, double tolerance, bool isRelative, Watch watch)
    {
        watch.Begin("fitting");
        var wanted = FitOptions.Default.WithTolerance(tolerance).WithMaxAmplification(Cap(tolerance));
        var (lower, upper) = functions[0].Interval;
        return isRelative && functions.Any(f => f.Sign == 0) ? null
            : IfDefined(() =>
                Rational.FitShared(
                    functions.Select(f => f.F),
                    lower,
                    upper,
                    isRelative ? wanted.WithRelativeError() : wanted,
                    null,
                    watch.Cancellation
                )
            )
                is [{ Status: FitStatus.ToleranceReached }, ..] fits
                ? [.. fits]
            : null;
    }

    /// <summary>Null if f has no relative error.</summary>
    public FitResult? RelativeFit(double tolerance, Watch watch) =>
        Sign == 0 ? null : IfDefined(() => Fit(F, Interval, tolerance, isRelative: true, watch));

    /// <summary>The series in z, or with a shift in 1/(z + shift).</summary>
    public ChebyshevSeries Series(double? shift, int mostDegree) =>
        series.TryGetValue((shift, mostDegree), out var known)
            ? known
            : series[(shift, mostDegree)] = ChebyshevSeries.Of(
                problem.Target,
                problem.Meshes.Fine,
                new(Interval, shift),
                mostDegree
            );

    private static double Cap(double tolerance) =>
        Math.Max(SolveRoundings, tolerance / (SolveRoundings * Simd.Epsilon));

    /// <summary>A zero of f between the mesh's points shows only in the fit.</summary>
    private static T? IfDefined<T>(Func<T> fit)
        where T : class
    {
        try
        {
            return fit();
        }
        catch (ArgumentException fault) when (Refusal.Of(fault)?.Cause == RefusalCause.RelativeErrorUndefined)
        {
            return null;
        }
    }
}
