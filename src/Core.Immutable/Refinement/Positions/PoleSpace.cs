using System.Numerics;
using RationalPure.Core.Meshes;
using RationalPure.Core.Numerics;

namespace RationalPure.Core.Refinement;

/// <summary>
/// Poles as positions u = log((a − p)/b), in which they are negative by construction.
/// Measuring from a, not from 0, makes poles that the interval cannot tell apart neighbours.
/// </summary>
internal sealed record PoleSpace : AtomSpace
{
    private readonly Interval interval;
    private readonly Interval range;

    public PoleSpace(Problem problem, int count)
        : base(problem, count)
    {
        interval = problem.Interval;
        range = problem.Dictionary.Range
            ?? new(
                -interval.Upper * Reach,
                interval.Lower > 0 ? -interval.Lower * Simd.Epsilon / 4 : -problem.Meshes.Depth
            );
        Bounds = new(PositionOf(range.Upper), PositionOf(range.Lower));
    }

    public override double ParameterAt(double position) =>
        position <= Bounds.Lower ? range.Upper : range.Clamp(interval.Lower - interval.Upper * Math.Exp(position));

    public override double PositionOf(double parameter) => Math.Log((interval.Lower - parameter) / interval.Upper);

    public override double Height(double parameter) => 1 / (interval.Lower - parameter);

    public override Mesh Nodes(double[] positions, int count) =>
        ChebyshevMarkovNodes.Pick(Problem, Array.ConvertAll(positions, ParameterAt), count);

    /// <summary>Here g = (a − p)/(z − p), whose derivative is g·(1 − g).</summary>
    public override double Sample(
        double position,
        ReadOnlySpan<double> points,
        ReadOnlySpan<double> weights,
        Span<double> atom,
        Span<double> slope
    )
    {
        double pole = ParameterAt(position),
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
}
