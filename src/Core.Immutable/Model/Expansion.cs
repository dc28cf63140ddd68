using System.Numerics;

namespace RationalPure.Core;

/// <summary>
/// The function R(z) = constant + Σ coefficients[j]·atom(parameters[j], z). For poles that is
/// constant + Σ coefficients[j]/(z − parameters[j]). Immutable, with value equality.
/// </summary>
public sealed record Expansion : IApproximant
{
    private readonly ValueList<double> parameters;
    private readonly ValueList<double> coefficients;
    private readonly bool isPoles;

    internal Expansion(AtomFamily dictionary, double constant, double[] parameters, double[] coefficients)
    {
        Dictionary = dictionary;
        Constant = constant;
        this.parameters = new(parameters);
        this.coefficients = new(coefficients);
        isPoles = dictionary.IsPoles;
    }

    /// <summary>The family that the atoms come from.</summary>
    public AtomFamily Dictionary { get; }

    /// <summary>The constant term, 0 where there is none.</summary>
    public double Constant { get; }

    /// <summary>Each atom's parameter: its pole, its exponent, or a custom dictionary's own.</summary>
    public IReadOnlyList<double> Parameters => parameters;

    /// <summary>Each atom's coefficient; for poles, the residue.</summary>
    public IReadOnlyList<double> Coefficients => coefficients;

    internal int Terms => parameters.Count;

    /// <summary>R(<paramref name="z"/>).</summary>
    public double Evaluate(double z)
    {
        ReadOnlySpan<double> p = parameters.Span,
            c = coefficients.Span;
        double sum = Constant;
        for (int j = 0; j < p.Length; j++)
        {
            sum += isPoles ? c[j] / (z - p[j]) : c[j] * Dictionary.Evaluate(p[j], z);
        }

        return sum;
    }

    /// <summary>
    /// R at every point, bit for bit as one point at a time. Poles use SIMD. The spans may be the same.
    /// </summary>
    /// <exception cref="ArgumentException">The lengths differ, or the spans overlap without being the same.</exception>
    public void Evaluate(ReadOnlySpan<double> points, Span<double> results)
    {
        if (points.Length != results.Length)
        {
            throw new ArgumentException(
                $"There are {points.Length} points but room for {results.Length} results.",
                nameof(results)
            );
        }

        if (points.Overlaps(results, out int offset) && offset != 0)
        {
            throw new ArgumentException("The results overlap the points at an offset.", nameof(results));
        }

        ReadOnlySpan<double> p = parameters.Span,
            c = coefficients.Span[..p.Length];
        int i = 0,
            width = Vector<double>.Count;
        for (; isPoles && i <= points.Length - 2 * width; i += 2 * width)
        {
            Vector<double> z0 = new(points[i..]),
                z1 = new(points[(i + width)..]);
            Vector<double> sum0 = new(Constant),
                sum1 = sum0;
            for (int j = 0; j < p.Length; j++)
            {
                Vector<double> pole = new(p[j]),
                    residue = new(c[j]);
                sum0 += residue / (z0 - pole);
                sum1 += residue / (z1 - pole);
            }

            sum0.CopyTo(results[i..]);
            sum1.CopyTo(results[(i + width)..]);
        }

        for (; i < points.Length; i++)
        {
            results[i] = Evaluate(points[i]);
        }
    }

    /// <summary>The dictionary, constant, parameters and coefficients.</summary>
    public override string ToString() =>
        $"{Dictionary.Name}: constant {Format.Of(Constant)}, parameters {parameters}, coefficients {coefficients}";

    /// <summary>|constant| + Σ |term| at every point: the size of what is summed, which sets the rounding.</summary>
    internal void SumMagnitudes(ReadOnlySpan<double> points, Span<double> sums)
    {
        if (isPoles)
        {
            new Expansion(
                Dictionary,
                Math.Abs(Constant),
                [.. parameters.Span],
                [.. coefficients.Select(Math.Abs)]
            ).Evaluate(points, sums);
            return;
        }

        sums.Fill(Math.Abs(Constant));
        for (int j = 0; j < Terms; j++)
        {
            for (int i = 0; i < points.Length; i++)
            {
                sums[i] += Math.Abs(coefficients[j] * Dictionary.EvaluateFinite(parameters[j], points[i]));
            }
        }
    }

    /// <summary>The same function without the atoms whose coefficient is zero.</summary>
    internal Expansion WithoutIdleAtoms() =>
        new(
            Dictionary,
            Constant,
            [.. parameters.Where((_, j) => coefficients[j] != 0)],
            [.. coefficients.Where(coefficient => coefficient != 0)]
        );

    /// <summary>The same function with one more atom, whose coefficient is zero.</summary>
    internal Expansion WithIdleAtom(double parameter) =>
        new(Dictionary, Constant, [.. parameters.Span, parameter], [.. coefficients.Span, 0]);
}
