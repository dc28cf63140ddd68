using System.Numerics.Tensors;
using RationalPure.Core.Numerics;
using RationalPure.Operators.Direct;
using RationalPure.Operators.Pencils;

namespace RationalPure.Operators.Traces;

/// <summary>
/// A factor of K, with a measure of its rounding: a determinant or an inverse has no residual to show that. With K scaled
/// to a unit diagonal, L·Lᵀ = K + E, β = ‖E‖ and η = ‖K^−½·E·K^−½‖,
/// <code>
/// |log det(L·Lᵀ) − log det K| ≤ β·tr K⁻¹ / (1 − η),   |xᵀ·(L·Lᵀ)⁻¹·x / xᵀ·K⁻¹·x − 1| ≤ η / (1 − η).
/// </code>
/// Inverse iteration finds the modes that E moves most. Its true residuals r give β, and r·K⁻¹·r gives η.
/// </summary>
internal sealed class CheckedFactor
{
    private const int Steps = 2;
    private const ulong Seed = 0x7ACE;

    // A few vectors show less than all of E, and of K⁻¹.
    private const double Safety = 8;

    private readonly Pencil pencil;
    private readonly PencilSum matrix;
    private readonly double backwardError = Simd.Epsilon / 2;
    private readonly double energyError = Simd.Epsilon;
    private readonly double inverseTrace;

    // The row where the lowest modes are largest.
    private readonly int softestRow;

    public CheckedFactor(SupernodalFactor factor, Pencil pencil, PencilSum matrix, CancellationToken cancellation)
    {
        Factor = factor;
        this.pencil = pencil;
        this.matrix = matrix;
        var space = pencil.Space;
        double[] roots = RootsOfDiagonal();
        double[] load = space.Random(Seed);
        double[] x = space.Rent();
        double[] residual = space.Rent();
        double[] correction = space.Rent();
        Simd.Scale(1 / Simd.Norm(load), load);
        for (int step = 0; step < Steps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            Simd.Multiply(roots, load, residual);
            Solve(residual, x);
            factor.Solve(residual, correction);
            Simd.Multiply(roots, x, x);
            double energy = Simd.Dot(load, x);
            energyError = Math.Max(energyError, Math.Sqrt(Math.Abs(Simd.Dot(residual, correction) / energy)));

            double growth = Simd.Norm(x);
            TensorPrimitives.Divide(residual, roots, residual);
            backwardError = Math.Max(backwardError, Simd.Norm(residual) / growth);

            // The random start gives the trace, but may miss the lowest mode's share, which the next one has.
            inverseTrace += step == 0 ? space.Size * energy : growth;
            TensorPrimitives.Divide(x, growth, load);
        }

        softestRow = Simd.IndexOfMaxAbs(load);
        space.Return(load, x, residual, correction);
    }

    public SupernodalFactor Factor { get; }

    /// <summary>The relative error of any quadratic form in the inverse.</summary>
    public double InverseError => Bound(energyError);

    public LogDeterminant LogDeterminant()
    {
        var (value, magnitude) = Factor.LogDeterminant();
        return new(value, Bound(backwardError * inverseTrace) + 2 * Simd.Epsilon * magnitude);
    }

    /// <summary>
    /// Writes the inverse, which may overwrite the factor, and returns its diagonal with the relative error. The inversion's own
    /// rounding shows in the softest row, whose entry a refined solve gives beforehand.
    /// </summary>
    public (double[] Diagonal, double Error) Invert(SelectedInverse inverse, CancellationToken cancellation)
    {
        double[] residual = pencil.Space.Unit(softestRow);
        double[] column = pencil.Space.Rent();
        Solve(residual, column);
        double entry = column[softestRow] + Simd.Dot(column, residual);
        pencil.Space.Return(residual, column);

        inverse.Invert(Factor, cancellation);
        double[] diagonal = inverse.Diagonal();
        return (diagonal, Bound(Math.Max(energyError, Math.Abs(diagonal[softestRow] / entry - 1))));
    }

    /// <summary>A negative shift counts by its size, as its rounding does.</summary>
    private double[] RootsOfDiagonal()
    {
        double[] roots = pencil.Space.Create();
        double[]? ofMatrix = matrix.HasMatrix ? pencil.MatrixDiagonal : null;
        double[]? ofMass = pencil.Mass.Diagonal;
        for (int row = 0; row < roots.Length; row++)
        {
            double ofShift = Math.Abs(matrix.Shift) * (ofMass?[row] ?? 1);
            roots[row] = Math.Sqrt((ofMatrix?[row] ?? 0) + ofShift + (matrix.AddedDiagonal?[row] ?? 0));
        }

        return roots;
    }

    /// <summary>Writes the solution, and overwrites the load with its true residual.</summary>
    private void Solve(double[] load, double[] x)
    {
        Factor.Solve(load, x);
        var stiffness = matrix.HasMatrix ? (CsrMatrix)pencil.Matrix : null;
        ExactResidual.Write(stiffness, matrix.Shift, (CsrMatrix?)pencil.Mass.Operator, load, x, load);
        for (int row = 0; row < matrix.AddedDiagonal?.Length; row++)
        {
            load[row] -= matrix.AddedDiagonal[row] * x[row];
        }
    }

    private double Bound(double measured) =>
        Safety * energyError < 1 ? Safety * measured / (1 - Safety * energyError) : double.PositiveInfinity;
}
