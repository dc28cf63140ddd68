using System.Numerics.Tensors;
using RationalPure.Core.Numerics;
using RationalPure.Operators.Shifted;

namespace RationalPure.Operators.Sums;

/// <summary>Chebyshev series in one variable X, which share the vectors T_k(X)·b.</summary>
internal abstract class ChebyshevSum(Pencil pencil, ChebyshevVariable variable, ChebyshevSeries[] series) : Route
{
    // The share of max|f|·‖b‖ that a result is at first taken to be. A smaller one costs only a few more terms.
    private const double UsualShare = 1e-4;

    // The share of the tolerance that goes to cutting the series off.
    private const double TruncationShare = 0.5;

    protected Pencil Pencil => pencil;

    protected ChebyshevVariable Variable => variable;

    protected ChebyshevSeries[] Series => series;

    /// <summary>The terms that a first try takes, or null if the series cannot reach the tolerance.</summary>
    public static int? DegreeFor(ChebyshevSeries series, double tolerance) =>
        series.Remainder(series.Degree) <= tolerance * series.Values.Upper / 10
            ? series.DegreeFor(TruncationShare * tolerance * UsualSize(series))
            : null;

    public sealed override Outcome[][] Apply(Operand[] vectors, Goal goal, Effort effort, Watch watch)
    {
        double[][] sizes =
        [
            .. series.Select(
                (own, f) => vectors.Select((b, v) => goal.Size(f, v) ?? UsualSize(own) * b.Norm).ToArray()
            ),
        ];
        double[] errors =
        [
            .. sizes.Select(own =>
                vectors.Select((b, v) => b.Norm > 0 ? goal.Tolerance * own[v] / b.Norm : double.PositiveInfinity).Min()
            ),
        ];
        int[] degrees = [.. series.Select((own, f) => own.DegreeFor(TruncationShare * errors[f]))];
        effort.HitLimit |= degrees.Max() > watch.MaxIterations;
        degrees = Array.ConvertAll(degrees, degree => Math.Min(degree, watch.MaxIterations));

        // Each step gets an equal share of the error, so a late one, which matters little, may be crude.
        double[] allowed =
        [
            .. Enumerable
                .Range(0, degrees.Max() + 1)
                .Select(k =>
                    series
                        .Select(
                            (own, f) =>
                                k > 0 && k <= degrees[f]
                                    ? (1 - TruncationShare) / 2 * errors[f] / (degrees[f] * own.Sensitivities[k])
                                    : 1
                        )
                        .Min()
                ),
        ];
        var (sums, stepErrors) = Recur(vectors, degrees, allowed, effort, watch);
        return [.. series.Select((_, f) => vectors.Select((_, v) => OutcomeOf(f, v)).ToArray())];

        Outcome OutcomeOf(int f, int v)
        {
            var (own, b) = (series[f], vectors[v]);
            double ofSteps = Enumerable.Range(1, degrees[f]).Sum(k => own.Sensitivities[k] * stepErrors[v][k]),
                ofSum = TensorPrimitives.SumOfMagnitudes(own.Coefficients) * (Simd.Epsilon * b.Norm + b.PrimalError);
            return new(sums[f][v], 0, own.Remainder(degrees[f]) * b.Norm, ofSteps + ofSum, sizes[f][v])
            {
                Floor = own.Remainder(own.Degree) * b.Norm + ofSum,
            };
        }
    }

    /// <summary>The sum for each function and vector, and the error that each vector's steps made.</summary>
    /// <param name="vectors">The vectors.</param>
    /// <param name="degrees">Where each series ends.</param>
    /// <param name="allowed">The error that each step may make, as a share of ‖b‖.</param>
    /// <param name="effort">Counts the work.</param>
    /// <param name="watch">When to give up.</param>
    protected abstract (double[][][] Sums, double[][] StepErrors) Recur(
        Operand[] vectors,
        int[] degrees,
        double[] allowed,
        Effort effort,
        Watch watch
    );

    protected void Report(Watch watch, int step) =>
        watch.Step(step, series.Max(own => own.Remainder(Math.Min(step, own.Degree)) / own.Remainder(0)));

    private static double UsualSize(ChebyshevSeries series) =>
        Math.Max(series.Values.Lower, UsualShare * series.Values.Upper);
}
