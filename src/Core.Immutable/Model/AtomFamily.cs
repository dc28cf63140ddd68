namespace RationalPure.Core;

/// <summary>
/// A dictionary: the one-parameter family of functions, the atoms, from which an approximation is built. Immutable.
/// </summary>
public sealed record AtomFamily
{
    internal const string PolesName = "poles";
    internal const string PowersName = "powers";
    internal const string ExponentialsName = "exponentials";

    private readonly Func<double, double, double> atom;

    private AtomFamily(AtomKind kind, string name, Func<double, double, double> atom, Interval? range)
    {
        Kind = kind;
        Name = name;
        this.atom = atom;
        Range = range;
    }

    /// <summary>The atoms 1/(z − p) with p &lt; 0, in a range that scales with the interval.</summary>
    public static AtomFamily Poles { get; } = new(AtomKind.Poles, PolesName, static (pole, z) => 1 / (z - pole), null);

    /// <summary>The atoms z^−η with η in [1e-8, 1].</summary>
    public static AtomFamily Powers { get; } =
        new(AtomKind.Powers, PowersName, static (exponent, z) => Math.Pow(z, -exponent), new Interval(1e-8, 1));

    /// <summary>The atoms exp(−rate·z) with rate &gt; 0, in a range that scales with the interval.</summary>
    public static AtomFamily Exponentials { get; } =
        new(AtomKind.Exponentials, ExponentialsName, static (rate, z) => Math.Exp(-rate * z), null);

    /// <summary><c>poles</c>, <c>powers</c>, <c>exponentials</c>, or the name of a custom dictionary.</summary>
    public string Name { get; }

    /// <summary>The range of the parameter, or null where it follows the interval.</summary>
    public Interval? Range { get; private init; }

    internal AtomKind Kind { get; }

    internal bool IsPoles => Kind == AtomKind.Poles;

    /// <summary>A family of the caller's own, such as <c>(λ, z) => Math.Exp(-λ * z * z)</c>.</summary>
    /// <param name="name">The name under which results are saved.</param>
    /// <param name="atom">A pure function of the parameter and z, in that order.</param>
    /// <param name="lower">The least parameter. A range that excludes 0 is searched on a logarithmic scale too.</param>
    /// <param name="upper">The greatest parameter.</param>
    /// <exception cref="ArgumentException">
    /// The name is blank, <c>poles</c> or <c>powers</c>, or the range is empty or not finite.
    /// </exception>
    public static AtomFamily Custom(string name, Func<double, double, double> atom, double lower, double upper)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        ArgumentNullException.ThrowIfNull(atom);
        return name is PolesName or PowersName
            ? throw new ArgumentException($"The name '{name}' belongs to a built-in dictionary.", nameof(name))
            : new AtomFamily(AtomKind.Custom, name, atom, null).WithRange(lower, upper);
    }

    /// <summary>The same family with its parameter in [<paramref name="lower"/>, <paramref name="upper"/>].</summary>
    /// <exception cref="ArgumentException">
    /// The range is empty or not finite, or holds a pole that is not negative or a rate that is not positive.
    /// </exception>
    public AtomFamily WithRange(double lower, double upper)
    {
        var range = Interval.Checked(lower, upper, IsPoles ? "pole range" : "parameter range", nameof(lower));
        return IsPoles && upper >= 0
                ? throw new ArgumentException(
                    $"The pole range {range} is not negative: both ends must be below 0.",
                    nameof(upper)
                )
            : Kind == AtomKind.Exponentials && lower <= 0
                ? throw new ArgumentException($"The range of rates {range} is not positive.", nameof(lower))
            : this with { Range = range };
    }

    /// <summary>The atom with this <paramref name="parameter"/>, at <paramref name="z"/>.</summary>
    public double Evaluate(double parameter, double z) => atom(parameter, z);

    /// <summary>The name, and the range if there is one.</summary>
    public override string ToString() => Range is { } range ? $"{Name} in {range}" : Name;

    /// <summary>Why one of these cannot be a parameter, if so.</summary>
    internal string? FaultIn(double[] parameters) =>
        IsPoles && parameters.Any(pole => pole >= 0) ? $"pole {Format.Of(parameters.Max())} is not negative"
        : Kind == AtomKind.Exponentials && parameters.Any(rate => rate <= 0)
            ? $"rate {Format.Of(parameters.Min())} is not positive"
        : null;

    /// <summary>Writes weight·atom at each point, and refuses an atom that is not finite.</summary>
    internal void Sample(
        double parameter,
        ReadOnlySpan<double> points,
        ReadOnlySpan<double> weights,
        Span<double> column
    )
    {
        if (IsPoles)
        {
            Numerics.Simd.DivideByShifted(weights, points, parameter, column);
            return;
        }

        for (int i = 0; i < points.Length; i++)
        {
            column[i] = weights[i] * EvaluateFinite(parameter, points[i]);
        }
    }

    internal double EvaluateFinite(double parameter, double z)
    {
        double value = atom(parameter, z);
        return double.IsFinite(value)
            ? value
            : throw new ArgumentException(
                $"The '{Name}' atom with parameter {Format.Of(parameter)} is {Format.Of(value)} at z = {Format.Of(z)}{(z == 0 ? ": start the interval above 0" : "")}."
            );
    }
}
