using System.Numerics;
using RationalPure.Core.Numerics;

namespace RationalPure.Core.Refinement;

/// <summary>
/// Poles as increasing positions u = log((a − p)/b), in which they are negative by construction.
/// Measuring from a, not from 0, makes poles that the interval cannot tell apart neighbours.
/// </summary>
internal sealed record PoleSpace
{
    /// <summary>Positions this near have met.</summary>
    public const double Contact = 1e-6;

    // Nearer poles usually gain under a percent, and their residues grow without bound.
    private const double UsualGap = 0.1;

    // Beside a constant, a farther pole only adds cancellation. Without one, it can stand in for the constant.
    private const double ReachWithConstant = 1e6;
    private const double ReachWithoutConstant = 1e16;

    private readonly Interval interval;
    private readonly Interval range;

    public PoleSpace(Problem problem, int poles)
    {
        interval = problem.Interval;
        range = problem.Dictionary.Range
            ?? new(
                -interval.Upper * (problem.HasConstant ? ReachWithConstant : ReachWithoutConstant),
                interval.Lower > 0 ? -interval.Lower * Simd.Epsilon / 4 : -problem.Meshes.Depth
            );
        Bounds = new(PositionOf(range.Upper), PositionOf(range.Lower));
        Gap = Math.Min(UsualGap, Bounds.Width / (2 * poles));
    }

    public Interval Bounds { get; }

    /// <summary>
    /// Where a first pole is worth trying: over the interval's own decades, at most twelve from 0, and a little beyond
    /// b.
    /// </summary>
    public Interval Active =>
        new(Bounds.Clamp(Math.Log(interval.Lower > 0 ? interval.Lower / interval.Upper : 1e-12)), Bounds.Clamp(3));

    /// <summary>The least distance that the search keeps between neighbours.</summary>
    public double Gap { get; private init; }

    /// <summary>The same space with neighbours a hundred times nearer.</summary>
    public PoleSpace Tight => this with { Gap = Gap / 100 };

    /// <summary>Positions spread evenly over the active range: a start that owes nothing to lower degrees.</summary>
    public double[] Spread(int count) =>
        Confine([.. Enumerable.Range(0, count).Select(j => Active.Lower + Active.Width * (j + 0.5) / (count + 0.5))]);

    public bool Touch(double lower, double upper) => upper - lower < Gap + Contact;

    public double PoleAt(double position) =>
        position <= Bounds.Lower ? range.Upper : range.Clamp(interval.Lower - interval.Upper * Math.Exp(position));

    public double[] PolesAt(double[] positions) => Array.ConvertAll(positions, PoleAt);

    public double[] PositionsOf(IReadOnlyList<double> poles)
    {
        double[] positions = [.. poles.Select(PositionOf)];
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

    /// <summary>The expansion Σ weights[j]·(a − p)/(z − p) + constant, with its farthest pole first.</summary>
    public Expansion Expand(AtomFamily dictionary, double[] positions, double constant, ReadOnlySpan<double> weights)
    {
        double[] poles = new double[positions.Length],
            residues = new double[positions.Length];
        for (int j = 0; j < poles.Length; j++)
        {
            poles[^(j + 1)] = PoleAt(positions[j]);
            residues[^(j + 1)] = weights[j] * (interval.Lower - poles[^(j + 1)]);
        }

        return new Expansion(dictionary, constant, poles, residues);
    }

    /// <summary>
    /// Writes w·g for the unit-height atom g = (a − p)/(z − p), and w·∂g/∂u = w·g·(1 − g). Returns the mean of g.
    /// </summary>
    public double Sample(
        double position,
        ReadOnlySpan<double> points,
        ReadOnlySpan<double> weights,
        Span<double> atom,
        Span<double> slope
    )
    {
        double pole = PoleAt(position),
            a = interval.Lower;
        Vector<double> heights = default;
        int i = 0,
            width = Vector<double>.Count;
        for (; i <= points.Length - width; i += width)
        {
            Vector<double> z = new(points[i..]),
                distance = z - new Vector<double>(pole);
            Vector<double> height = new Vector<double>(a - pole) / distance,
                value = height * new Vector<double>(weights[i..]);
            heights += height;
            value.CopyTo(atom[i..]);
            (value * ((z - new Vector<double>(a)) / distance)).CopyTo(slope[i..]);
        }

        double sum = Vector.Sum(heights);
        for (; i < points.Length; i++)
        {
            double height = (a - pole) / (points[i] - pole);
            atom[i] = height * weights[i];
            slope[i] = atom[i] * ((points[i] - a) / (points[i] - pole));
            sum += height;
        }

        return sum / points.Length;
    }

    private double PositionOf(double pole) => Math.Log((interval.Lower - pole) / interval.Upper);
}
