using System.Diagnostics.CodeAnalysis;
using RationalPure.Core;

namespace RationalPure;

/// <summary>Approximates f on [a, b], 0 ≤ a &lt; b, by c0 + Σ c/(z − p) with every pole p negative.</summary>
/// <remarks>
/// One input gives one result, bit for bit. f is called from the caller's thread alone, and must be pure.
/// </remarks>
[SuppressMessage("ApiDesign", "RS0026", Justification = "A required FitOptions tells each pair of overloads apart.")]
[SuppressMessage("ApiDesign", "RS0027", Justification = "Likewise.")]
public static class Rational
{
    /// <summary>A fit by the refined method, with a constant and absolute error.</summary>
    /// <param name="f">The function.</param>
    /// <param name="a">The left end of the interval.</param>
    /// <param name="b">The right end.</param>
    /// <param name="poles">The most poles, from 1 to 128. By default 12, or 128 with a tolerance.</param>
    /// <param name="tolerance">Stop at the fewest poles that reach this error. The status says whether any did.</param>
    /// <exception cref="ArgumentException">
    /// An argument is out of range, or f is not finite somewhere on the interval.
    /// </exception>
    public static FitResult Fit(
        Func<double, double> f,
        double a,
        double b,
        int? poles = null,
        double? tolerance = null
    ) => Fit(f, a, b, Stopping(poles, tolerance));

    /// <summary>A fit with any options.</summary>
    /// <param name="f">The function.</param>
    /// <param name="a">The left end of the interval.</param>
    /// <param name="b">The right end.</param>
    /// <param name="options">Made from <see cref="FitOptions.Default"/>.</param>
    /// <param name="progress">Told of each step.</param>
    /// <param name="cancellationToken">Checked throughout, also inside a step.</param>
    /// <exception cref="ArgumentException">
    /// The interval is bad, f is not finite somewhere on it, or the options do not suit f or each other.
    /// </exception>
    public static FitResult Fit(
        Func<double, double> f,
        double a,
        double b,
        FitOptions options,
        IProgress<FitStep>? progress = null,
        CancellationToken cancellationToken = default
    ) => Run(Problem.Create(f, a, b), options, progress, cancellationToken);

    /// <summary>A fit to data by the refined method, with a constant and absolute error at the samples.</summary>
    /// <param name="samples">The data.</param>
    /// <param name="poles">The most poles, from 1 to 128. By default 12, or 128 with a tolerance.</param>
    /// <param name="tolerance">Stop at the fewest poles that reach this error. The status says whether any did.</param>
    public static FitResult FitSamples(Samples samples, int? poles = null, double? tolerance = null) =>
        FitSamples(samples, Stopping(poles, tolerance));

    /// <summary>
    /// A fit to data. Its error is the largest at the samples, and says nothing of the points between them.
    /// </summary>
    /// <param name="samples">
    /// From <see cref="Samples.Create(IEnumerable{double}, IEnumerable{double})"/>, <see cref="DataFile.ReadSamples"/>
    /// or <see cref="DataFrameExtensions.ToSamples"/>.
    /// </param>
    /// <param name="options">Made from <see cref="FitOptions.Default"/>.</param>
    /// <param name="progress">Told of each step.</param>
    /// <param name="cancellationToken">Checked throughout, also inside a step.</param>
    /// <exception cref="ArgumentException">The options do not suit the samples or each other.</exception>
    public static FitResult FitSamples(
        Samples samples,
        FitOptions options,
        IProgress<FitStep>? progress = null,
        CancellationToken cancellationToken = default
    ) => Run(Problem.FromSamples(samples), options, progress, cancellationToken);

    /// <summary>
    /// Fits several functions with one set of poles, or of other atoms, so that they cost one set of solves. Each has its
    /// own coefficients and error; the largest of those errors is minimised, and a tolerance holds for all.
    /// </summary>
    /// <param name="functions">From 1 to 1,000 functions. The fit of one alone is that of <c>Fit</c>.</param>
    /// <param name="a">The left end of the interval.</param>
    /// <param name="b">The right end.</param>
    /// <param name="options">With the refined method; null means <see cref="FitOptions.Default"/>.</param>
    /// <param name="progress">Told of each step, with the largest error of all.</param>
    /// <param name="cancellationToken">Checked throughout.</param>
    /// <exception cref="ArgumentException">As for <c>Fit</c>, or the method is another.</exception>
    public static IReadOnlyList<FitResult> FitShared(
        IEnumerable<Func<double, double>> functions,
        double a,
        double b,
        FitOptions? options = null,
        IProgress<FitStep>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        var chosen = options ?? FitOptions.Default;
        Problem[] problems = [.. Require.Functions(functions).Select(f => Problem.Create(f, a, b))];
        if (problems is [var only])
        {
            return [Run(only, chosen, progress, cancellationToken)];
        }

        if (chosen.Method != Method.Refined)
        {
            throw new ArgumentException(
                "Only the refined method can fit several functions on shared atoms.",
                nameof(options)
            );
        }

        problems = Array.ConvertAll(problems, problem => chosen.ApplyTo(problem, cancellationToken));
        var fits = SharedRun.Fit(problems, chosen.StoppingRule, progress is null ? null : progress.Report);

        // An atom that one function leaves at 0 stays in its list, so that all lists are the same.
        return [.. fits.Select(fit => FitResult.Of(fit, Method.Refined, keepsIdleAtoms: true))];
    }

    private static FitOptions Stopping(int? poles, double? tolerance)
    {
        var options = tolerance is { } error ? FitOptions.Default.WithTolerance(error) : FitOptions.Default;
        return poles is { } most
            ? options.WithMaxTerms(Require.Between(most, 1, Problem.TermLimit, "number of poles", nameof(poles)))
            : options;
    }

    private static FitResult Run(
        Problem problem,
        FitOptions options,
        IProgress<FitStep>? progress,
        CancellationToken cancellation
    )
    {
        ArgumentNullException.ThrowIfNull(options);
        problem = options.ApplyTo(problem, cancellation);
        Action<FitStep>? report = progress is null ? null : progress.Report;
        return FitResult.Of(
            FitRun.Follow(problem, Iterate(problem, options), options.StoppingRule, report),
            options.Method
        );
    }

    private static IEnumerable<FitState> Iterate(Problem problem, FitOptions options) =>
        options.Method switch
        {
            Method.ImprovedOga => ImprovedOga.Iterate(problem, options.Search),
            Method.Oga => Oga.Iterate(problem, options.Search),
            Method.Wcga => Wcga.Iterate(problem, options.WeakSearch),
            _ => Refined.Iterate(problem),
        };
}
