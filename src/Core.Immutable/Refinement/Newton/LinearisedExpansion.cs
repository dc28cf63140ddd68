using System.Numerics;

namespace RationalPure.Core.Refinement;

/// <summary>
/// An expansion linearised in its pole positions: constant + Σ g·(weight + slope·(1 − g)), with g = (a − p)/(z − p).
/// </summary>
internal sealed class LinearisedExpansion(double a, int count) : IApproximant
{
    public double Constant { get; set; }

    public double[] Poles { get; } = new double[count];

    public double[] Weights { get; } = new double[count];

    public double[] Slopes { get; } = new double[count];

    public double Evaluate(double z)
    {
        double sum = Constant;
        for (int j = 0; j < Poles.Length; j++)
        {
            double atom = (a - Poles[j]) / (z - Poles[j]);
            sum += atom * (Weights[j] + Slopes[j] * (1 - atom));
        }

        return sum;
    }

    public void Evaluate(ReadOnlySpan<double> points, Span<double> results)
    {
        int i = 0;
        for (; i <= points.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            Vector<double> z = new(points[i..]),
                sum = new(Constant);
            for (int j = 0; j < Poles.Length; j++)
            {
                var atom = new Vector<double>(a - Poles[j]) / (z - new Vector<double>(Poles[j]));
                sum += atom * (new Vector<double>(Weights[j]) + Slopes[j] * (Vector<double>.One - atom));
            }

            sum.CopyTo(results[i..]);
        }

        for (; i < points.Length; i++)
        {
            results[i] = Evaluate(points[i]);
        }
    }
}
