using RationalPure.Core;
using RationalPure.Core.Numerics;
using RationalPure.Core.Routes;
using RationalPure.Operators.Analysis;
using RationalPure.Operators.Shifted;

namespace RationalPure.Operators.Sums;

/// <summary>
/// x = Σ f(λ_j)·w_j·v_j, with w_j = v_j·M·b. A pair with the residual r_j has f(A)·v_j − f(λ_j)·v_j = f[A, λ_j]·r_j for the
/// divided difference f[z, λ], so the error is at most Σ |w_j|·‖r_j‖·max |f[z, λ_j]| + max|f|·‖b − Σ w_j·v_j‖.
/// </summary>
internal sealed class DenseRunner : RouteRunner
{
    // Each term of the sum is rounded about this often.
    private const double TermRoundings = 4;

    private readonly MassNorm mass;
    private readonly IReadOnlyList<Eigenpair> pairs;

    // For each function and pair: f(λ), and the error that a weight of 1 brings.
    private readonly double[][] values;
    private readonly double[][] errors;

    /// <exception cref="ArgumentException">A function is not finite at an eigenvalue.</exception>
    public DenseRunner(DenseSpectrum spectrum, MassNorm mass, IReadOnlyList<FunctionOnSpectrum> functions)
    {
        this.mass = mass;
        pairs = spectrum.Pairs;
        values = [.. functions.Select(f => pairs.Select(pair => ValueAt(f, pair)).ToArray())];
        errors = [.. functions.Zip(values, (f, own) => pairs.Select((_, j) => ErrorOfPair(f, own, j)).ToArray())];
    }

    public override string Name => "a dense eigendecomposition";

    public override Table<RouteResult> Run(
        Operand[] vectors,
        Goal goal,
        SolveStatistics statistics,
        SolveMonitor monitor
    )
    {
        double[][] weights = Array.ConvertAll(vectors, b =>
            pairs.Select(pair => Simd.Dot(pair.Vector, b.Dual)).ToArray()
        );
        double[] leftovers = [.. vectors.Zip(weights, Leftover)];
        return new(values.Length, vectors.Length, cell =>
        {
            monitor.Cancellation.ThrowIfCancellationRequested();
            return Sum(cell.Function, weights[cell.Vector], leftovers[cell.Vector]);
        });
    }

    private static double ValueAt(FunctionOnSpectrum f, Eigenpair pair)
    {
        double value = pair.IsNull ? f.AtZero : f.Unshifted(pair.Value);

        // Rounding may have put the eigenvalue just outside of f's domain, or on a point where f is 0/0.
        double[] nearby = double.IsNaN(value) && !pair.IsNull ? ValuesAround(f, pair) : [];
        value = nearby.FirstOrDefault(value);
        return double.IsFinite(value)
            ? value
            : throw new ArgumentException(
                $"f is {Format.Of(value)} at {Format.Short(pair.Value)}, which is an eigenvalue of the matrix."
            );
    }

    /// <summary>f at each end of the interval in which the true eigenvalue lies, where it is defined.</summary>
    private static double[] ValuesAround(FunctionOnSpectrum f, Eigenpair pair)
    {
        double[] both = [f.Unshifted(pair.Value - pair.Residual), f.Unshifted(pair.Value + pair.Residual)];
        return Array.FindAll(both, value => !double.IsNaN(value));
    }

    /// <summary>‖r_j‖·max |f[z, λ_j]|, over the other eigenvalues and the ends of this one's own interval.</summary>
    private double ErrorOfPair(FunctionOnSpectrum f, double[] own, int j)
    {
        var pair = pairs[j];
        double error = pair.IsNull
            ? f.ErrorAtZero
            : ValuesAround(f, pair).Select(value => Math.Abs(value - own[j])).DefaultIfEmpty().Max();
        for (int i = 0; i < own.Length; i++)
        {
            double distance = Math.Abs(pairs[i].Value - pair.Value);
            double share = distance > pair.Residual ? pair.Residual / distance : 1;
            error = Math.Max(error, share * Math.Abs(own[i] - own[j]));
        }

        return error + TermRoundings * Simd.Epsilon * Math.Abs(own[j]);
    }

    /// <summary>‖b − Σ w_j·v_j‖, with the rounding of finding it.</summary>
    private double Leftover(Operand b, double[] weights)
    {
        double[] rest = mass.Space.RentCopy(b.Primal);
        for (int j = 0; j < weights.Length; j++)
        {
            Simd.AddScaled(-weights[j], pairs[j].Vector, rest);
        }

        double leftover = mass.Norm(rest) + Simd.Epsilon * b.Norm + b.PrimalError;
        mass.Space.Return(rest);
        return leftover;
    }

    private RouteResult Sum(int f, double[] weights, double leftover)
    {
        double[] sum = mass.Space.RentZeros();
        double greatest = Simd.MaxAbs(values[f]);
        double error = greatest * leftover;
        for (int j = 0; j < weights.Length; j++)
        {
            Simd.AddScaled(values[f][j] * weights[j], pairs[j].Vector, sum);
            error += weights[j] == 0 ? 0 : Math.Abs(weights[j]) * errors[f][j];
        }

        return new(sum, new() { Rounding = error }, AssumedSize: 0) { GreatestAtEigenvalues = greatest };
    }
}
