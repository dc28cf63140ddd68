using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Solvers;
using RationalPure.Core;
using RationalPure.Core.Numerics;
using RationalPure.Operators.Multigrid;
using RationalPure.Operators.Shifted;

namespace RationalPure;

/// <summary>
/// About f(M⁻¹A)·M⁻¹ as a fixed operator: linear and symmetric to single precision, and positive definite. It allocates
/// nothing once it is warm, and is safe from several threads. Make one with <see cref="MatrixFunction.AsPreconditioner"/>.
/// </summary>
public sealed class Preconditioner : IPreconditioner<double>
{
    internal const int MostCycles = 200;

    // The constant term becomes a pole this far above the spectrum, so that it needs no solve with M.
    private const double FarPole = 1000;

    // The share of R by which inexact cycles may move the preconditioner, where terms cancel.
    private const double Slack = 0.3;

    private readonly FixedCycles cycles;
    private readonly FixedRows? rows;
    private readonly double[] onFixedRows;
    private readonly int size;

    internal Preconditioner(Evaluator evaluator, int leastCycles, CancellationToken cancellation)
    {
        var watch = evaluator.Options.Watch(cancellation);
        var (pool, plan) = (evaluator.Planning.Choice.Multigrid(watch), evaluator.Thorough(watch));
        var fit = plan.Routes.FitOf(0, watch);
        (rows, size) = (evaluator.Planning.FixedRows, evaluator.Whole.Space.Size);
        onFixedRows = rows is null
            ? []
            :
            [
                .. rows.Fixed.Zip(rows.Eigenvalues, (row, z) =>
                    evaluator.First(z) / (evaluator.Whole.MassDiagonal?[row] ?? 1)
                ),
            ];

        double far = FarPole * plan.Interval.Upper;
        (double Shift, double Weight)[] terms =
        [
            .. fit
                .Poles.Zip(fit.Residues, (pole, residue) => (-pole, residue))
                .Append((far, far * fit.Constant))
                .Where(term => term.Item2 != 0)
                .Order(),
        ];
        double cancellationFactor = Cancellation(terms, plan.Interval, plan.Pencil.NullSpace is not null);
        if (!plan.IsCovered || !(cancellationFactor >= 1) || !onFixedRows.All(value => value > 0))
        {
            throw new ArgumentException(
                $"A preconditioner needs a fit that is positive on the whole spectrum, and this is not: {fit}."
            );
        }

        double[] shifts = Array.ConvertAll(terms, term => term.Shift),
            weights = Array.ConvertAll(terms, term => term.Weight);
        cycles = new(pool, shifts, weights, leastCycles);
        if (weights.Any(weight => weight < 0))
        {
            double needed = Math.Ceiling(Math.Log(Slack / cancellationFactor) / Math.Log(cycles.Contraction(watch)));
            cycles = needed is > 0 and <= MostCycles
                ? new(pool, shifts, weights, Math.Max(leastCycles, (int)needed))
                : throw new ArgumentException(
                    "The fit has negative residues, and multigrid converges too slowly on this matrix to keep their sum definite: use ApplyDual with a CholeskySolver."
                );
        }
    }

    /// <summary>The number of cycles for each pole.</summary>
    public int Cycles => cycles.Cycles;

    /// <summary>Overwrites <paramref name="result"/>, which may be the residual itself.</summary>
    /// <exception cref="ArgumentException">A length is not the matrix's size, or the residual is not finite.</exception>
    public void Apply(double[] residual, double[] result)
    {
        ArgumentNullException.ThrowIfNull(residual);
        ArgumentNullException.ThrowIfNull(result);
        if (residual.Length != size || result.Length != size || !double.IsFinite(Simd.MaxAbs(residual)))
        {
            throw new ArgumentException(
                $"The residual must be finite, and it and the result must have {size} entries; they have {residual.Length} and {result.Length}.",
                nameof(residual)
            );
        }

        cycles.Apply(residual, result, rows?.Free);
        for (int k = 0; k < onFixedRows.Length; k++)
        {
            result[rows!.Fixed[k]] = onFixedRows[k] * residual[rows.Fixed[k]];
        }
    }

    // It was set up from its own operators.
    void IPreconditioner<double>.Initialize(Matrix<double> matrix) { }

    void IPreconditioner<double>.Approximate(Vector<double> rhs, Vector<double> lhs)
    {
        double[] result = lhs.AsArray() ?? new double[lhs.Count];
        Apply(rhs.AsArray() ?? rhs.ToArray(), result);
        if (lhs.AsArray() is null)
        {
            lhs.SetValues(result);
        }
    }

    /// <summary>The greatest Σ|term| / Σ term over the spectrum; NaN if the sum is not positive somewhere.</summary>
    private static double Cancellation((double Shift, double Weight)[] terms, Interval spectrum, bool isSingular)
    {
        const int Probes = 2000;
        var points = Enumerable
            .Range(0, Probes + 1)
            .Select(k => spectrum.Lower + spectrum.Width * Math.Pow((double)k / Probes, 12));
        double[] factors =
        [
            .. from z in isSingular ? points.Append(0) : points
            let sum = terms.Sum(term => term.Weight / (z + term.Shift))
            select sum > 0 ? terms.Sum(term => Math.Abs(term.Weight) / (z + term.Shift)) / sum : double.NaN,
        ];
        return factors.Any(double.IsNaN) ? double.NaN : factors.Max();
    }
}
