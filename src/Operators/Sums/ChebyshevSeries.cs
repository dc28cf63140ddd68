using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using MathNet.Numerics.IntegralTransforms;
using RationalPure.Core;
using RationalPure.Core.Meshes;
using RationalPure.Core.Numerics;

namespace RationalPure.Operators.Sums;

/// <summary>f as Σ c_k·T_k(x), with a bound on its error wherever it is cut off. Immutable.</summary>
internal sealed class ChebyshevSeries
{
    private const int FirstPoints = 32;

    // Coefficients below this many roundings of f are noise.
    private const double Roundings = 2;

    private readonly double[] remainders;

    private ChebyshevSeries(double[] coefficients, double error, Interval values)
    {
        (Coefficients, Values, remainders, Sensitivities) = (
            coefficients,
            values,
            new double[coefficients.Length],
            new double[coefficients.Length]
        );
        remainders[^1] = error;
        for (int k = Degree - 1; k >= 0; k--)
        {
            remainders[k] = remainders[k + 1] + Math.Abs(coefficients[k + 1]);
        }

        for (int k = Degree; k > 0; k--)
        {
            Sensitivities[k] = (k < Degree ? Sensitivities[k + 1] : 0) + remainders[k - 1] - error;
        }
    }

    public double[] Coefficients { get; }

    public int Degree => Coefficients.Length - 1;

    /// <summary>The least and the greatest |f|.</summary>
    public Interval Values { get; }

    /// <summary>How much the recurrence can magnify an error in T_k(X)·b: Σ |c_j|·(j − k + 1) over j ≥ k.</summary>
    public double[] Sensitivities { get; }

    /// <summary>
    /// Doubles the interpolation points until the coefficients fall to rounding level, or the degree reaches its limit.
    /// The error is then measured on the <paramref name="mesh"/>, which knows f's narrow features.
    /// </summary>
    public static ChebyshevSeries Of(Target target, Mesh mesh, ChebyshevVariable variable, int mostDegree)
    {
        var values = new Interval(mesh.F.Min(Math.Abs), Simd.MaxAbs(mesh.F));
        double noise = Roundings * Simd.Epsilon * values.Upper;
        for (int points = FirstPoints; ; points *= 2)
        {
            double[] all = Transform([
                .. Enumerable.Range(0, points + 1).Select(i => target.At(variable.PointAt(Math.PI * i / points)).F),
            ]);
            int degree = Math.Max(0, Array.FindLastIndex(all, coefficient => Math.Abs(coefficient) > noise));
            bool isLast = points >= 2 * mostDegree;
            if (degree <= points / 2 || isLast)
            {
                double[] kept = all[..(Math.Min(degree, mostDegree) + 1)];
                double dropped = TensorPrimitives.SumOfMagnitudes(all.AsSpan(kept.Length)),
                    measured = ErrorOn(mesh, variable, kept);

                // An error far above the dropped terms and the rounding of x is a feature that the points missed.
                double explained =
                    dropped
                    + noise
                    + Simd.Epsilon * kept.Index().Sum(term => Math.Abs(term.Item) * term.Index * term.Index);
                if (isLast || measured <= 16 * explained)
                {
                    return new(kept, Math.Max(measured, degree > kept.Length - 1 ? dropped : noise), values);
                }
            }
        }
    }

    /// <summary>The largest error of the series up to this degree.</summary>
    public double Remainder(int degree) => remainders[degree];

    /// <summary>The least degree with at most this error, or with about the least that there is.</summary>
    public int DegreeFor(double error) =>
        Array.FindIndex(remainders, remainder => remainder <= Math.Max(error, 1.1 * remainders[^1]));

    /// <summary>The coefficients of the polynomial with these values at the Chebyshev points, by an FFT.</summary>
    private static double[] Transform(double[] samples)
    {
        int points = samples.Length - 1;
        Complex[] periodic =
        [
            .. Enumerable
                .Range(0, 2 * points)
                .Select(i => new Complex(samples[Math.Min(i, 2 * points - i)] / points, 0)),
        ];
        Fourier.Forward(periodic, FourierOptions.NoScaling);
        return [.. Enumerable.Range(0, points + 1).Select(k => periodic[k].Real / (k % points == 0 ? 2 : 1))];
    }

    /// <summary>By Clenshaw's recurrence, at a SIMD vector of points at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double ErrorOn(Mesh mesh, ChebyshevVariable variable, double[] coefficients)
    {
        int width = Vector<double>.Count;
        Span<double> twice = new double[Householder.PaddedRows(mesh.Count)],
            last = new double[twice.Length],
            before = new double[twice.Length];
        for (int i = 0; i < mesh.Count; i++)
        {
            twice[i] = 2 * variable.At(mesh.Z[i]);
        }

        for (int k = coefficients.Length - 1; k > 0; k--)
        {
            for (int i = 0; i < twice.Length; i += width)
            {
                var latest = new Vector<double>(last[i..]);
                (
                    new Vector<double>(coefficients[k])
                    - new Vector<double>(before[i..])
                    + new Vector<double>(twice[i..]) * latest
                ).CopyTo(last[i..]);
                latest.CopyTo(before[i..]);
            }
        }

        for (int i = 0; i < mesh.Count; i++)
        {
            last[i] = coefficients[0] + twice[i] / 2 * last[i] - before[i] - mesh.F[i];
        }

        return Simd.MaxAbs(last[..mesh.Count]);
    }
}
