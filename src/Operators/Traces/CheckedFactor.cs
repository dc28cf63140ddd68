using System.Numerics;
using System.Numerics.Tensors;
using RationalPure.Core.Numerics;
using RationalPure.Operators.Direct;
using RationalPure.Operators.Lanes;
using RationalPure.Operators.Shifted;

namespace RationalPure.Operators.Traces;

/// <summary>
/// A factor of K, with a measure of its rounding: a determinant or an inverse has no residual to show that. With K scaled
/// to a unit diagonal, and L·Lᵀ = K + E for ‖E‖ ≤ β,
/// <code>
/// |log det(L·Lᵀ) − log det K| ≤ β·tr K⁻¹ / (1 − η),   |xᵀ·(L·Lᵀ)⁻¹·x / xᵀ·K⁻¹·x − 1| ≤ η / (1 − η),   η = β·‖K⁻¹‖.
/// </code>
/// A few steps of inverse iteration give ‖K⁻¹‖ and tr K⁻¹, and their true residuals give β.
/// </summary>
internal sealed class CheckedFactor
{
    private const int Steps = 3;
    private const ulong Seed = 0x7ACE;

    // A few vectors show less than all of E, and of K⁻¹.
    private const double Safety = 4;

    // Even the inverse of a diagonal matrix is rounded this often, and few steps can miss a mode that is this much larger.
    private const double LeastInverseNorm = 16;

    private readonly double backwardError;
    private readonly double inverseNorm;
    private readonly double inverseTrace;

    private CheckedFactor(CholeskyFactor factor, Pencil pencil, PencilSum sum, CancellationToken cancellation)
    {
        Factor = factor;
        var space = pencil.Space;
        double[] roots = RootsOfDiagonal(pencil, sum);
        double[] probe = space.Random(Seed);
        double[] load = space.Rent();
        double[] x = space.Rent();
        double measured = Simd.Epsilon / 2;
        Simd.Scale(1 / Simd.Norm(probe), probe);
        for (int step = 0; step < Steps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            Simd.Multiply(roots, probe, load);
            factor.Solve(load, x);
            WriteResidual(pencil, sum, x, load);
            TensorPrimitives.Divide(load, roots, load);
            Simd.Multiply(roots, x, x);
            inverseNorm = Simd.Norm(x);
            measured = Math.Max(measured, Simd.Norm(load) / inverseNorm);
            inverseTrace += step == 0 ? space.Size * Simd.Dot(probe, x) : 0;
            TensorPrimitives.Divide(x, inverseNorm, probe);
        }

        // One probe may miss the lowest mode's share of the trace.
        inverseTrace += inverseNorm;
        backwardError = Safety * measured;
        space.Return(probe, load, x);
    }

    public CholeskyFactor Factor { get; }

    /// <summary>The relative error of any quadratic form in the inverse.</summary>
    public double InverseError => Magnified(backwardError * (inverseNorm + LeastInverseNorm));

    /// <summary>Null if the matrix is not positive definite in double precision.</summary>
    public static CheckedFactor? Of(
        CholeskyPattern pattern,
        Pencil pencil,
        PencilSum sum,
        LaneArray<Vector<double>> entries,
        SolveMonitor monitor
    ) => Factorisation.Run(pattern, sum, entries, monitor) is { } factor ? new(factor, pencil, sum, monitor.Cancellation) : null;

    public LogDeterminant LogDeterminant()
    {
        var (value, magnitude) = Factor.LogDeterminant();
        return new(value, Magnified(backwardError * inverseTrace) + 2 * Simd.Epsilon * magnitude);
    }

    /// <summary>A negative shift counts by its size, as its rounding does.</summary>
    private static double[] RootsOfDiagonal(Pencil pencil, PencilSum sum)
    {
        double[] roots = pencil.Space.Create();
        double[]? ofMatrix = sum.HasMatrix ? pencil.MatrixDiagonal : null;
        double[]? ofMass = pencil.Mass.Diagonal;
        for (int row = 0; row < roots.Length; row++)
        {
            roots[row] = Math.Sqrt((ofMatrix?[row] ?? 0) + Math.Abs(sum.Shift) * (ofMass?[row] ?? 1) + (sum.Springs?[row] ?? 0));
        }

        return roots;
    }

    /// <summary>Overwrites the load with load − K·x.</summary>
    private static void WriteResidual(Pencil pencil, PencilSum sum, double[] x, double[] load)
    {
        var matrix = sum.HasMatrix ? (CsrMatrix)pencil.Matrix : null;
        ExactResidual.Write(matrix, sum.Shift, (CsrMatrix?)pencil.Mass.Operator, load, x, load);
        for (int row = 0; row < sum.Springs?.Length; row++)
        {
            load[row] -= sum.Springs[row] * x[row];
        }
    }

    private double Magnified(double error) =>
        backwardError * inverseNorm is var share and < 1 ? error / (1 - share) : double.PositiveInfinity;
}
