using RationalPure.Core.Meshes;

namespace RationalPure.Core.Refinement;

/// <summary>
/// A dictionary's atoms as increasing positions, in which a step of 1 changes an atom by about its own size. That, and
/// an atom's derivative, is all that refinement needs to know of a dictionary.
/// </summary>
internal abstract record AtomSpace(Problem Problem, int Count)
{
    /// <summary>Positions this near have met.</summary>
    public const double Contact = 1e-6;

    // Nearer atoms usually gain under a percent, and their coefficients grow without bound.
    private const double UsualGap = 0.1;

    // Beside a constant, a flatter atom only adds cancellation. Without one, it can stand in for the constant.
    private const double ReachWithConstant = 1e6;
    private const double ReachWithoutConstant = 1e16;

    public Interval Bounds { get; protected init; }

    /// <summary>Where a first atom is worth trying: over the interval's own decades, at most twelve from 0, and a little beyond b.</summary>
    public virtual Interval Active =>
        new(
            Bounds.Clamp(
                Math.Log(Problem.Interval.Lower > 0 ? Problem.Interval.Lower / Problem.Interval.Upper : 1e-12)
            ),
            Bounds.Clamp(3)
        );

    /// <summary>The least distance that the search keeps between neighbours.</summary>
    public double Gap => Closeness * Math.Min(UsualGap, Bounds.Width / (2 * Count));

    /// <summary>The same space with neighbours a hundred times nearer.</summary>
    public AtomSpace Tight => this with { Closeness = Closeness / 100 };

    /// <summary>How many times b the flattest atom's length may be.</summary>
    protected double Reach => Problem.HasConstant ? ReachWithConstant : ReachWithoutConstant;

    private double Closeness { get; init; } = 1;

    /// <summary>The space for this many atoms.</summary>
    public static AtomSpace Of(Problem problem, int count) =>
        problem.Dictionary.IsPoles ? new PoleSpace(problem, count) : new ParameterSpace(problem, count);

    public abstract double ParameterAt(double position);

    public abstract double PositionOf(double parameter);

    /// <summary>The atom's greatest value on the interval, by which it is divided to have unit height.</summary>
    public abstract double Height(double parameter);

    /// <summary>Writes w·g for the unit-height atom g, and w times its derivative in the position. Returns the mean of g.</summary>
    public abstract double Sample(
        double position,
        ReadOnlySpan<double> points,
        ReadOnlySpan<double> weights,
        Span<double> atom,
        Span<double> slope
    );

    /// <summary>This many mesh points, where these atoms need them.</summary>
    public abstract Mesh Nodes(double[] positions, int count);

    /// <summary>Positions spread evenly over the active range: a start that owes nothing to lower degrees.</summary>
    public double[] Spread() =>
        Confine([.. Enumerable.Range(0, Count).Select(j => Active.Lower + Active.Width * (j + 0.5) / (Count + 0.5))]);

    public bool Touch(double lower, double upper) => upper - lower < Gap + Contact;

    public double[] PositionsOf(IReadOnlyList<double> parameters)
    {
        double[] positions = [.. parameters.Select(PositionOf)];
        Array.Sort(positions);
        return positions;
    }

    /// <summary>Sorts the positions, and pushes them into bounds and apart, in place.</summary>
    public double[] Confine(double[] positions)
    {
        Array.Sort(positions);
        for (int j = 0; j < positions.Length; j++)
        {
            positions[j] = Math.Max(positions[j], j == 0 ? Bounds.Lower : positions[j - 1] + Gap);
        }

        for (int j = positions.Length - 1; j >= 0; j--)
        {
            positions[j] = Math.Min(positions[j], j == positions.Length - 1 ? Bounds.Upper : positions[j + 1] - Gap);
        }

        return positions;
    }

    /// <summary>The constant plus the unit-height atoms with these weights, from the last position to the first.</summary>
    public Expansion Expand(double[] positions, double constant, ReadOnlySpan<double> weights)
    {
        double[] parameters = new double[positions.Length],
            coefficients = new double[positions.Length];
        for (int j = 0; j < parameters.Length; j++)
        {
            parameters[^(j + 1)] = ParameterAt(positions[j]);
            coefficients[^(j + 1)] = weights[j] / Height(parameters[^(j + 1)]);
        }

        return new Expansion(Problem.Dictionary, constant, parameters, coefficients);
    }
}
