using RationalPure.Core.Numerics;

namespace RationalPure.Core.Routes;

/// <summary>The limit at 0 of an f that is NaN there, as sin(√z)/√z is.</summary>
/// <param name="Value">The limit.</param>
/// <param name="Error">How far it may be off.</param>
/// <param name="Threshold">Below this z, f ≈ value + c·z^exponent is as good as f's own rounded values.</param>
/// <param name="Exponent">That exponent.</param>
internal sealed record LimitAtZero(double Value, double Error, double Threshold, double Exponent)
{
    // f is sampled at z = start/Ratio^k, down to where z² is still a double. With a power of two, the points would
    // all round alike, and their noise would not show.
    private const double Ratio = 3.7;
    private const double Deepest = 1e-150;

    // Rounding noise does not keep the ratio of its differences this steady, for this many steps.
    private const double Steadiness = 0.1;
    private const int LeastSteps = 5;

    // The noise is judged from a few samples, which may all be small.
    private const double NoiseMargin = 4;

    // Differences that shrink more slowly than this, as a logarithm's do, show no limit.
    private const double LeastShrinking = 1.05;

    /// <summary>
    /// Finds the last stretch toward 0 where f's differences shrink geometrically, and extrapolates along it by Aitken's
    /// Δ² process. Below that stretch the formula has cancelled to noise. Null if f shows no limit.
    /// </summary>
    public static LimitAtZero? Of(Func<double, double> f, double start)
    {
        List<double> points = [];
        for (double z = Math.Max(start, 1); z > Deepest; z /= Ratio)
        {
            points.Add(z);
        }

        double[] values = [.. points.Select(f)];
        int last = values.Length - 3;
        while (last >= LeastSteps && !Enumerable.Range(last - LeastSteps + 1, LeastSteps).All(IsSteady))
        {
            last--;
        }

        if (last < LeastSteps)
        {
            bool isConstant = values.All(value => Math.Abs(value - values[0]) <= 4 * Simd.Epsilon * Math.Abs(value));
            return isConstant ? new(values[0], 0, 0, 1) : null;
        }

        if (!(Shrinking(last) > LeastShrinking))
        {
            return null;
        }

        int best = last - 3;
        for (int k = best - 1; k > 0 && IsSteady(k); k--)
        {
            best = ErrorAt(k) < ErrorAt(best) ? k : best;
        }

        return new(Extrapolated(best), ErrorAt(best), points[best + 1], Math.Log(Shrinking(best), Ratio));

        double Difference(int k) => values[k + 1] - values[k];

        double Shrinking(int k) => Difference(k) / Difference(k + 1);

        bool IsSteady(int k) => Shrinking(k) > 0 && Math.Abs(Shrinking(k) / Shrinking(k - 1) - 1) < Steadiness;

        double Extrapolated(int k) => values[k + 2] + Difference(k + 1) / (Shrinking(k) - 1);

        double Change(int k) => Math.Abs(Extrapolated(k + 1) - Extrapolated(k));

        // Noise grows like 1/z, and neighbours can have the same by chance, so all the later points measure it.
        double Noise(int k) => Enumerable.Range(k, last - k).Max(j => Change(j) / Math.Pow(Ratio, j - k));

        double ErrorAt(int k) => Change(k - 1) + NoiseMargin * Noise(k);
    }

    /// <summary>f with its limit at 0, and without the noise just above.</summary>
    public Func<double, double> Mend(Func<double, double> f)
    {
        double rise = Threshold > 0 ? f(Threshold) - Value : 0;
        return z =>
        {
            if (z > Threshold)
            {
                return f(z);
            }

            return z > 0 ? Value + rise * Math.Pow(z / Threshold, Exponent) : Value;
        };
    }
}
