using RationalPure.Core;

namespace RationalPure;

/// <summary>
/// How to fit. Immutable: start from <see cref="Default"/>; each <c>With…</c> checks its argument and returns a copy.
/// </summary>
public sealed record FitOptions
{
    private const int DefaultTerms = 12;

    private FitOptions() { }

    /// <summary>The refined method, 12 poles and a constant, absolute error.</summary>
    public static FitOptions Default { get; } = new();

    /// <summary>The algorithm.</summary>
    public Method Method { get; private init; }

    /// <summary>The most terms to use. Null means 12, or with a tolerance the limit of 128.</summary>
    public int? MaxTerms { get; private init; }

    /// <summary>The error at which to stop, if any.</summary>
    public double? Tolerance { get; private init; }

    /// <summary>How the error is measured.</summary>
    public ErrorKind ErrorKind { get; private init; }

    /// <summary>The family that atoms are taken from.</summary>
    public AtomFamily Dictionary { get; private init; } = AtomFamily.Poles;

    /// <summary>The greedy step of OGA and improved OGA.</summary>
    public AtomSearch Search { get; private init; } = AtomSearch.Scan;

    /// <summary>The greedy step of WCGA.</summary>
    public WeakSearch WeakSearch { get; private init; } = WeakSearch.Default;

    /// <summary>Whether the fit may have a constant term: as chosen, or else as is usual for the method.</summary>
    public bool HasConstant => ChosenConstant ?? Method == Method.Refined;

    /// <inheritdoc cref="Problem.HasPositiveCoefficients"/>
    public bool HasPositiveCoefficients { get; private init; }

    /// <inheritdoc cref="Problem.Weight"/>
    public Func<double, double>? Weight { get; private init; }

    /// <summary>Where OGA's inner product is taken; null means the fit's interval.</summary>
    public Interval? InnerProductInterval { get; private init; }

    /// <inheritdoc cref="Problem.MaxAmplification"/>
    public double MaxAmplification { get; private init; } = double.PositiveInfinity;

    private bool? ChosenConstant { get; init; }

    /// <summary>Uses another algorithm.</summary>
    public FitOptions WithMethod(Method method) =>
        this with
        {
            Method = Enum.IsDefined(method)
                ? method
                : throw new ArgumentOutOfRangeException(nameof(method), $"There is no method {method}."),
        };

    /// <summary>Uses at most this many poles or other atoms, from 1 to 128. The constant is not counted.</summary>
    public FitOptions WithMaxTerms(int terms) =>
        this with
        {
            MaxTerms = Require.Between(terms, 1, Problem.TermLimit, "number of terms"),
        };

    /// <summary>Stops at the fewest terms whose error is at most <paramref name="tolerance"/>.</summary>
    public FitOptions WithTolerance(double tolerance) =>
        this with
        {
            Tolerance = Require.Positive(tolerance, "tolerance"),
        };

    /// <summary>Fits with or without a constant term. By default only the refined method has one.</summary>
    public FitOptions WithConstant(bool hasConstant) => this with { ChosenConstant = hasConstant };

    /// <summary>Allows no negative coefficient or constant, and drops terms that are 0. Only the refined method can.</summary>
    public FitOptions WithPositiveCoefficients() => this with { HasPositiveCoefficients = true };

    /// <summary>Minimises |f − R|/|f|. f must not vanish or change sign.</summary>
    public FitOptions WithRelativeError() => this with { ErrorKind = ErrorKind.Relative, Weight = null };

    /// <summary>Minimises weight(z)·|f − R|. The weight must be finite and not negative.</summary>
    public FitOptions WithWeight(Func<double, double> weight) =>
        this with
        {
            ErrorKind = ErrorKind.Weighted,
            Weight = weight ?? throw new ArgumentNullException(nameof(weight)),
        };

    /// <summary>
    /// Takes atoms from another family or range, such as <c>AtomFamily.Poles.WithRange(-25, -1e-9)</c>.
    /// </summary>
    public FitOptions WithDictionary(AtomFamily dictionary) =>
        this with
        {
            Dictionary = dictionary ?? throw new ArgumentNullException(nameof(dictionary)),
        };

    /// <summary>
    /// Keeps <see cref="FitResult.Amplification"/> at or below <paramref name="cap"/>, which must be at least 1.
    /// </summary>
    public FitOptions WithMaxAmplification(double cap) =>
        this with
        {
            MaxAmplification = Require.AmplificationCap(cap),
        };

    /// <summary>
    /// Takes the inner product of OGA and improved OGA on [<paramref name="a"/>, <paramref name="b"/>]. Other methods
    /// have none.
    /// </summary>
    public FitOptions WithInnerProductOn(double a, double b) =>
        this with
        {
            InnerProductInterval = Interval.CheckedDomain(a, b, "inner product's interval", nameof(a)),
        };

    /// <summary>Sets the greedy step of OGA and improved OGA.</summary>
    public FitOptions WithSearch(AtomSearch search) =>
        this with
        {
            Search = search ?? throw new ArgumentNullException(nameof(search)),
        };

    /// <summary>Sets the greedy step of WCGA.</summary>
    public FitOptions WithWeakSearch(WeakSearch search) =>
        this with
        {
            WeakSearch = search ?? throw new ArgumentNullException(nameof(search)),
        };

    internal int TermLimit => MaxTerms ?? (Tolerance is null ? DefaultTerms : Problem.TermLimit);

    // OGA with n terms means its nth iterate, as in the paper's tables.
    internal StoppingRule StoppingRule =>
        new(Tolerance, TermLimit) { KeepsLast = Method == Method.Oga && Tolerance is null };

    internal Problem ApplyTo(Problem problem, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        problem = cancellation.CanBeCanceled
            ? problem.WithCheckpoint(cancellation.ThrowIfCancellationRequested)
            : problem;
        problem = problem.WithDictionary(Dictionary).WithConstant(HasConstant).WithMaxAmplification(MaxAmplification);
        problem = HasPositiveCoefficients ? problem.WithPositiveCoefficients() : problem;
        problem = InnerProductInterval is var (a, b) ? problem.WithInnerProductOn(a, b) : problem;
        return Weight is not null ? problem.WithWeight(Weight)
            : ErrorKind == ErrorKind.Relative ? problem.WithRelativeError()
            : problem;
    }
}
