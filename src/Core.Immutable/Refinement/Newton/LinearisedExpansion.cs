using System.Numerics;
using RationalPure.Core.Numerics;

namespace RationalPure.Core.Refinement;

/// <summary>An expansion linearised in its positions: constant + Σ (weight·g + slope·g′), for unit-height atoms g.</summary>
internal sealed class LinearisedExpansion(AtomSpace space) : IApproximant
{
    // Poles have g′ = g·(1 − g), and a fit spends an eighth of its time here, so they have loops of their own.
    private readonly bool isPoles = space is PoleSpace;
    private readonly double a = space.Problem.Interval.Lower;

    public double Constant { get; set; }

    public double[] Positions { get; } = new double[space.Count];

    public double[] Parameters { get; } = new double[space.Count];

    public double[] Weights { get; } = new double[space.Count];

    public double[] Slopes { get; } = new double[space.Count];

    public double Evaluate(double z)
    {
        double sum = Constant;
        if (!isPoles)
        {
            SumSamples([z], new(ref sum));
            return sum;
        }

        for (int j = 0; j < Parameters.Length; j++)
        {
            double atom = (a - Parameters[j]) / (z - Parameters[j]);
            sum += atom * (Weights[j] + Slopes[j] * (1 - atom));
        }

        return sum;
    }

    public void Evaluate(ReadOnlySpan<double> points, Span<double> results)
    {
        if (!isPoles)
        {
            SumSamples(points, results);
            return;
        }

        int i = 0;
        for (; i <= points.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            Vector<double> z = new(points[i..]),
                sum = new(Constant);
            for (int j = 0; j < Parameters.Length; j++)
            {
                var atom = new Vector<double>(a - Parameters[j]) / (z - new Vector<double>(Parameters[j]));
                sum += atom * (new Vector<double>(Weights[j]) + Slopes[j] * (Vector<double>.One - atom));
            }

            sum.CopyTo(results[i..]);
        }

        for (; i < points.Length; i++)
        {
            results[i] = Evaluate(points[i]);
        }
    }

    private void SumSamples(ReadOnlySpan<double> points, Span<double> results)
    {
        using var columns = new Scratch(points.Length, 3);
        columns.Column(0).Fill(1);
        results.Fill(Constant);
        for (int j = 0; j < Positions.Length; j++)
        {
            space.Sample(Positions[j], points, columns.Column(0), columns.Column(1), columns.Column(2));
            Simd.AddScaled(Weights[j], columns.Column(1), results);
            Simd.AddScaled(Slopes[j], columns.Column(2), results);
        }
    }
}
