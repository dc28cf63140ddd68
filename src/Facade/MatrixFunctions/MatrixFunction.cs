using RationalPure.Core;
using RationalPure.Operators;
using RationalPure.Operators.Shifted;

namespace RationalPure;

/// <summary>
/// f(A), or f(M⁻¹A), for a large SPD operator, as a few shifted solves. Set it up once, then apply it from any number
/// of threads.
/// </summary>
public sealed class MatrixFunction
{
    // Up to this size, estimating the spectrum costs too little to take a given one on trust.
    private const int AlwaysChecked = 20_000;

    private readonly Func<double, double>? f;
    private readonly Pencil pencil;
    private readonly MatrixFunctionOptions options;
    private readonly Lock widening = new();
    private volatile Plan plan;

    private MatrixFunction(
        Func<double, double>? f,
        FitResult? fit,
        SymmetricOperator matrix,
        MatrixFunctionOptions options,
        CancellationToken cancellation
    )
    {
        ArgumentNullException.ThrowIfNull(matrix);
        (this.f, this.options, pencil) = (f, options, new Pencil(matrix, options.Mass));

        var first = fit ?? (options.Spectrum is { } given ? FitOn(given, cancellation) : null);

        // A fit from 0 says nothing of the least eigenvalue, which the solves' error bounds need.
        plan =
            first is { Interval.Lower: > 0 }
            && ShiftedSum.WatchesSpectrum(pencil, first.Expansion, options.Solver)
            && pencil.Space.SumOverRanks(matrix.Size) > AlwaysChecked
                ? Prepare(first, first.Interval, true, cancellation)
                : PlanFromEstimate(first, cancellation);
    }

    /// <summary>The fit in use. It changes only if a solve shows its interval to be too narrow.</summary>
    public FitResult Fit => plan.Fit;

    /// <summary>
    /// Finds the spectrum, and fits f there with the fewest poles for this relative <paramref name="tolerance"/>.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The matrix is not SPD, or f is not finite, vanishes or changes sign on its spectrum.
    /// </exception>
    public static MatrixFunction Create(Func<double, double> f, SymmetricOperator matrix, double tolerance) =>
        Create(f, matrix, MatrixFunctionOptions.Default.WithTolerance(tolerance));

    /// <summary>Sets up f(A) with any options; null means <see cref="MatrixFunctionOptions.Default"/>.</summary>
    /// <exception cref="ArgumentException">
    /// An operator is not SPD, their sizes disagree, or f cannot be fitted on the spectrum.
    /// </exception>
    public static MatrixFunction Create(
        Func<double, double> f,
        SymmetricOperator matrix,
        MatrixFunctionOptions? options = null,
        CancellationToken cancellationToken = default
    ) =>
        new(
            f ?? throw new ArgumentNullException(nameof(f)),
            null,
            matrix,
            options ?? MatrixFunctionOptions.Default,
            cancellationToken
        );

    /// <summary>
    /// Sets up R(A) for a ready <paramref name="fit"/>, whose interval and kind of error replace those of the options.
    /// The tolerance is then what the solves may add to the fit's own error.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The fit has a weighted error or no poles dictionary, an operator is not SPD, or their sizes disagree.
    /// </exception>
    public static MatrixFunction FromFit(
        FitResult fit,
        SymmetricOperator matrix,
        MatrixFunctionOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(fit);
        return !fit.Expansion.Dictionary.IsPoles
                ? throw new ArgumentException(
                    $"A fit from the '{fit.Expansion.Dictionary.Name}' dictionary is not a sum of shifted solves.",
                    nameof(fit)
                )
            : fit.ErrorKind == ErrorKind.Weighted
                ? throw new ArgumentException(
                    "A weighted error gives no bound on f(A)b: use a fit with absolute or relative error.",
                    nameof(fit)
                )
            : new MatrixFunction(null, fit, matrix, options ?? MatrixFunctionOptions.Default, cancellationToken);
    }

    /// <summary>f(A)·b, or with a mass matrix f(M⁻¹A)·b.</summary>
    /// <exception cref="ArgumentException">
    /// b has the wrong length or is not finite, or a solve shows an operator not to be positive definite.
    /// </exception>
    public ApplyResult Apply(IEnumerable<double> b, CancellationToken cancellationToken = default) =>
        Apply(b, isDual: false, cancellationToken);

    /// <summary>
    /// f(M⁻¹A)·M⁻¹·b, for a residual or load vector b: the symmetric form that a preconditioner needs.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// b has the wrong length or is not finite, or a solve shows an operator not to be positive definite.
    /// </exception>
    public ApplyResult ApplyDual(IEnumerable<double> b, CancellationToken cancellationToken = default) =>
        Apply(b, isDual: true, cancellationToken);

    private ApplyResult Apply(IEnumerable<double> b, bool isDual, CancellationToken cancellation)
    {
        const int MaxWidenings = 3;
        double[] input = Checked(b);
        for (int widenings = 0; ; widenings++)
        {
            var used = plan;
            var fit = used.Fit;
            bool isAccurate = f is null || fit.Error < options.Tolerance,
                isRelative = fit.ErrorKind == ErrorKind.Relative;

            // A relative error is taken against the true result, which the fit's error lets be shorter than the
            // computed one.
            double stretch = isRelative ? 1 + fit.Error : 1;
            double allowed =
                f is null ? options.Tolerance
                : isAccurate ? options.Tolerance - fit.Error
                : fit.Error / 10;
            var sum = used.Sum.Apply(
                input,
                isDual,
                allowed / stretch,
                isRelative,
                new(options.MaxIterations, cancellation)
            );
            bool escapes = sum.RitzRange is { } ritz && Spectrum.Escapes(ritz, fit.Interval);
            if (escapes && f is not null && widenings < MaxWidenings)
            {
                Widen(used, sum.RitzRange!.Value, cancellation);
                continue;
            }

            var status =
                escapes || !used.IsCovered ? ApplyStatus.SpectrumNotCovered
                : !isAccurate ? ApplyStatus.FitNotAccurate
                : stretch * sum.Error <= allowed ? ApplyStatus.Converged
                : ApplyStatus.SolveNotConverged;
            double error =
                status == ApplyStatus.SpectrumNotCovered || fit.IsFromSamples
                    ? double.PositiveInfinity
                    : fit.Error + stretch * sum.Error;
            return new ApplyResult(sum.Vector, status, error, sum.Iterations, fit);
        }
    }

    private double[] Checked(IEnumerable<double> b)
    {
        double[] input = b as double[] ?? [.. b ?? throw new ArgumentNullException(nameof(b))];
        int bad = Array.FindIndex(input, entry => !double.IsFinite(entry));
        string? fault =
            input.Length != pencil.Space.Size
                ? $"The matrix has size {pencil.Space.Size}, but the vector has {input.Length} entries."
            : bad >= 0 ? $"b[{bad}] is {Format.Of(input[bad])}."
            : null;

        // Every rank must throw, or the others would wait for this one for ever.
        return pencil.Space.SumOverRanks(fault is null ? 0 : 1) == 0
            ? input
            : throw new ArgumentException(fault ?? "Another rank's part of b is bad.", nameof(b));
    }

    private void Widen(Plan used, Interval seen, CancellationToken cancellation)
    {
        lock (widening)
        {
            if (ReferenceEquals(plan, used))
            {
                var estimate = Spectrum.Estimate(pencil, options.Solver, new(options.MaxIterations, cancellation));
                var wider = Hull(Hull(used.Fit.Interval, estimate.Enclosure), seen);
                plan = Prepare(FitOn(wider, cancellation), wider, estimate.IsSettled, cancellation);
            }
        }
    }

    /// <summary>
    /// Keeps the <paramref name="first"/> fit, if there is one, unless the estimate shows its interval to be too
    /// narrow.
    /// </summary>
    private Plan PlanFromEstimate(FitResult? first, CancellationToken cancellation)
    {
        var estimate = Spectrum.Estimate(pencil, options.Solver, new(options.MaxIterations, cancellation));
        var enclosure = estimate.Enclosure;
        if (first is not null && !Spectrum.Escapes(estimate.Seen, first.Interval))
        {
            double least = Math.Max(first.Interval.Lower, estimate.IsSettled ? enclosure.Lower : 0);
            return Prepare(first, enclosure with { Lower = least }, true, cancellation);
        }

        var fit = f is null ? first! : FitOn(Hull(enclosure, first?.Interval ?? enclosure), cancellation);
        return Prepare(fit, enclosure, f is not null && estimate.IsSettled, cancellation);
    }

    private FitResult FitOn(Interval spectrum, CancellationToken cancellation) =>
        SpectrumFit.Find(f!, spectrum, options, cancellation);

    private Plan Prepare(FitResult fit, Interval spectrum, bool isCovered, CancellationToken cancellation) =>
        new(fit, new ShiftedSum(pencil, fit.Expansion, spectrum, options.Solver, cancellation), isCovered);

    private static Interval Hull(Interval first, Interval second) =>
        new(Math.Min(first.Lower, second.Lower), Math.Max(first.Upper, second.Upper));

    private sealed record Plan(FitResult Fit, ShiftedSum Sum, bool IsCovered);
}
