using RationalPure.Core.Meshes;

namespace RationalPure.Core;

/// <summary>
/// What to approximate, where, from which atoms, and how the error is measured. Immutable and safe to share
/// between threads. It starts with poles, absolute error and no constant term.
/// </summary>
/// <remarks>
/// f is sampled when a step first needs it, and the samples are kept, so f must be pure. A value that is
/// not finite surfaces from that step as an <see cref="ArgumentException"/> that names the z.
/// </remarks>
public sealed class Problem
{
    /// <summary>The most atoms that an iteration takes.</summary>
    internal const int TermLimit = 128;

    private readonly Settings settings;
    private readonly Lazy<Discretisation> discretisation;
    private readonly Lazy<Mesh> quadrature;

    private Problem(Settings settings)
    {
        this.settings = settings;
        discretisation = new(() => MeshBuilder.Build(Target, Interval, Dictionary));
        quadrature = new(() => Quadrature.Build(this, settings.InnerProductInterval));
    }

    /// <summary>The interval on which the error is measured.</summary>
    public Interval Interval => settings.Interval;

    /// <summary>The family that atoms are taken from.</summary>
    public AtomFamily Dictionary => settings.Dictionary;

    /// <summary>Whether the approximation has a constant term.</summary>
    public bool HasConstant => settings.HasConstant;

    /// <summary>Whether no coefficient, and no constant, may be negative.</summary>
    public bool HasPositiveCoefficients => settings.HasPositiveCoefficients;

    /// <summary>How the error is measured.</summary>
    public ErrorKind ErrorKind => Target.ErrorKind;

    /// <summary>The weight of a weighted error, and else null.</summary>
    public Func<double, double>? Weight => Target.Weight;

    /// <summary>Where OGA's inner product is taken; null means <see cref="Interval"/>.</summary>
    public Interval? InnerProductInterval => settings.InnerProductInterval;

    /// <summary>The cap on amplification; infinite if there is none.</summary>
    public double MaxAmplification => settings.MaxAmplification;

    internal Target Target => settings.Target;

    internal Discretisation Meshes => discretisation.Value;

    /// <summary>Points whose weights, squared, are those of the L² inner product.</summary>
    internal Mesh InnerProduct => quadrature.Value;

    internal int ConstantColumns => HasConstant ? 1 : 0;

    /// <summary>
    /// Where the greedy methods look for atoms. On [1e-6, 1] the default is the paper's [−25, −2.5e-9].
    /// </summary>
    internal Interval GreedyRange =>
        Dictionary.Range
        ?? (
            Dictionary.IsPoles
                ? new(-25 * Interval.Upper, Interval.Lower > 0 ? -2.5e-3 * Interval.Lower : -2.5e-9 * Interval.Upper)
                : new(0.04 / Interval.Upper, Interval.Lower > 0 ? 40 / Interval.Lower : 4e8 / Interval.Upper)
        );

    /// <summary>
    /// The problem of approximating <paramref name="f"/> on [<paramref name="a"/>, <paramref name="b"/>], 0 ≤ a &lt; b.
    /// </summary>
    /// <exception cref="ArgumentException">The interval is empty, reversed, negative or not finite.</exception>
    public static Problem Create(Func<double, double> f, double a, double b)
    {
        ArgumentNullException.ThrowIfNull(f);
        return new(new Settings(new Target(f, null), Interval.CheckedDomain(a, b, "interval", nameof(a))));
    }

    /// <summary>The problem of approximating data. The error is measured at the samples alone.</summary>
    public static Problem FromSamples(Samples samples)
    {
        ArgumentNullException.ThrowIfNull(samples);
        return new(new Settings(new Target(null, samples), samples.Interval));
    }

    /// <summary>The same problem with atoms from <paramref name="dictionary"/>.</summary>
    public Problem WithDictionary(AtomFamily dictionary) =>
        new(settings with { Dictionary = dictionary ?? throw new ArgumentNullException(nameof(dictionary)) });

    /// <summary>The same problem with or without a constant term.</summary>
    public Problem WithConstant(bool hasConstant) => new(settings with { HasConstant = hasConstant });

    /// <summary>The same problem with no negative coefficient or constant. The paper's three methods refuse it.</summary>
    public Problem WithPositiveCoefficients() => new(settings with { HasPositiveCoefficients = true });

    /// <summary>The same problem with the error |f − R|/|f|. f must not vanish or change sign.</summary>
    public Problem WithRelativeError() =>
        new(settings with { Target = Target with { ErrorKind = ErrorKind.Relative, Weight = null } });

    /// <summary>
    /// The same problem with the error weight(z)·|f − R|. The weight must be finite and not negative.
    /// </summary>
    public Problem WithWeight(Func<double, double> weight) =>
        new(
            settings with
            {
                Target = Target with
                {
                    ErrorKind = ErrorKind.Weighted,
                    Weight = weight ?? throw new ArgumentNullException(nameof(weight)),
                },
            }
        );

    /// <summary>
    /// The same problem with the inner product of OGA and improved OGA taken on [<paramref name="a"/>,
    /// <paramref name="b"/>].
    /// </summary>
    /// <exception cref="ArgumentException">The interval is empty, reversed, negative or not finite.</exception>
    public Problem WithInnerProductOn(double a, double b) =>
        new(
            settings with
            {
                InnerProductInterval = Interval.CheckedDomain(a, b, "inner product's interval", nameof(a)),
            }
        );

    /// <summary>
    /// The same problem with a cap on <see cref="FitState.Amplification"/>, which every method's steps respect.
    /// </summary>
    /// <exception cref="ArgumentException">The cap is below 1.</exception>
    public Problem WithMaxAmplification(double cap) =>
        new(settings with { MaxAmplification = Require.AmplificationCap(cap) });

    /// <summary>The interval, dictionary and kind of error.</summary>
    public override string ToString() =>
        $"{ErrorKind} error on {Interval} by {Dictionary}{(HasConstant ? " and a constant" : "")}";

    internal bool Allows(Expansion expansion) =>
        !HasPositiveCoefficients
        || (expansion.Constant >= 0 && expansion.Coefficients.All(coefficient => coefficient >= 0));

    internal void RequireAnySigns()
    {
        if (HasPositiveCoefficients)
        {
            throw new ArgumentException(
                "OGA, improved OGA and WCGA cannot keep coefficients positive: use the refined method."
            );
        }
    }

    /// <inheritdoc cref="Target.Checkpoint"/>
    internal Problem WithCheckpoint(Action checkpoint) =>
        new(settings with { Target = Target with { Checkpoint = checkpoint } });

    /// <inheritdoc cref="Target.Noise"/>
    internal Problem WithNoise(double noise) => new(settings with { Target = Target with { Noise = noise } });

    private sealed record Settings(Target Target, Interval Interval)
    {
        public AtomFamily Dictionary { get; init; } = AtomFamily.Poles;

        public bool HasConstant { get; init; }

        public bool HasPositiveCoefficients { get; init; }

        public Interval? InnerProductInterval { get; init; }

        public double MaxAmplification { get; init; } = double.PositiveInfinity;
    }
}
