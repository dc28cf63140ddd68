using DarcyStokes.Discretisation;
using MathNet.Numerics.LinearAlgebra;
using RationalPure;
using RationalPure.Cholesky;
using RationalPure.Core;
using RationalPure.Operators;

namespace DarcyStokes.Solving;

/// <summary>An inverse of S = (A^−½ + K·A^½)/μ, where A is −Δ + I on the interface. This is the part to copy.</summary>
/// <param name="Poles">The number of shifted solves that it takes.</param>
/// <param name="Solve">Takes a residual to about S⁻¹ times it.</param>
internal sealed record InterfaceBlock(int Poles, Func<double[], double[]> Solve)
{
    public const string Exact = "exact";

    // A preconditioner needs one digit.
    private const double Tolerance = 0.1;

    public static IReadOnlyList<string> Kinds { get; } = [Exact, "improved-oga", "wcga", "refined"];

    public static InterfaceBlock Create(string kind, int n, Flow flow)
    {
        var mass = OnInterface(n, 1.0 / (3 * n), 1.0 / (6 * n));
        var a = OnInterface(n, n, -n) + mass;
        double largest = 1 + 12.0 * n * n;
        return kind switch
        {
            Exact => ByEigenvectors(a, mass, flow),
            "improved-oga" => AsInThePaper(Method.ImprovedOga, a, mass, largest, flow),
            "wcga" => AsInThePaper(Method.Wcga, a, mass, largest, flow),
            "refined" => Refined(a, mass, largest, flow),
            _ => throw new ArgumentException($"There is no interface block '{kind}'.", nameof(kind)),
        };
    }

    private static double InverseSymbol(Flow flow, double z) => flow.Mu / (1 / Math.Sqrt(z) + flow.K * Math.Sqrt(z));

    /// <summary>A relative error below 1 on the spectrum keeps the block SPD.</summary>
    private static InterfaceBlock Refined(Matrix<double> a, Matrix<double> mass, double largest, Flow flow)
    {
        var options = DirectSolves(mass).WithSpectrum(1, largest).WithTolerance(Tolerance);
        return Of(MatrixFunction.Create(z => InverseSymbol(flow, z), CsrMatrix.FromMatrix(a), options), 1);
    }

    /// <summary>
    /// The spectrum is scaled into (0, 1] and the symbol so that its larger coefficient is 1; the tolerance is
    /// absolute.
    /// </summary>
    private static InterfaceBlock AsInThePaper(
        Method method,
        Matrix<double> a,
        Matrix<double> mass,
        double largest,
        Flow flow
    )
    {
        const double Left = 1e-6;
        double scale = flow.Mu / Math.Max(1 / Math.Sqrt(largest), flow.K * Math.Sqrt(largest));
        var fit = Rational.Fit(
            z => InverseSymbol(flow, largest * z) / scale,
            Math.Min(Left, 1 / largest),
            1,
            FitOptions.Default.WithMethod(method).WithTolerance(Tolerance)
        );
        return fit.Status == FitStatus.ToleranceReached
            ? Of(MatrixFunction.FromFit(fit, CsrMatrix.FromMatrix(a / largest), DirectSolves(mass)), scale)
            : throw new InvalidOperationException($"The interface fit fell short: {fit}.");
    }

    /// <summary>U·f(Λ)·Uᵀ, where A·U = M·U·Λ and Uᵀ·M·U = I.</summary>
    private static InterfaceBlock ByEigenvectors(Matrix<double> a, Matrix<double> mass, Flow flow)
    {
        var inverseFactor = Matrix<double>.Build.DenseOfMatrix(mass).Cholesky().Factor.Inverse();
        var eigen = (inverseFactor * a * inverseFactor.Transpose()).Evd(Symmetricity.Symmetric);
        var vectors = inverseFactor.Transpose() * eigen.EigenVectors;
        var inverse =
            vectors
            * Matrix<double>.Build.DiagonalOfDiagonalVector(eigen.D.Diagonal().Map(z => InverseSymbol(flow, z)))
            * vectors.Transpose();
        return new(0, residual => (inverse * Vector<double>.Build.Dense(residual)).ToArray());
    }

    private static MatrixFunctionOptions DirectSolves(Matrix<double> mass) =>
        MatrixFunctionOptions.Default.WithMass(CsrMatrix.FromMatrix(mass)).WithSolver(new CholeskySolver());

    private static InterfaceBlock Of(MatrixFunction inverse, double scale) => new(inverse.Fit.Poles.Count, residual =>
        {
            var result = inverse.ApplyDual(residual);
            return result.Status == ApplyStatus.Converged
                ? Array.ConvertAll(result.Vector, entry => scale * entry)
                : throw new InvalidOperationException($"The interface block fell short: {result}.");
        });

    /// <summary>Assembles the same 2 × 2 element matrix on each of the n cells.</summary>
    private static Matrix<double> OnInterface(int n, double diagonal, double offDiagonal) =>
        Matrix<double>.Build.Sparse(n + 1, n + 1, (i, j) => i == j ? (i == 0 || i == n ? 1 : 2) * diagonal
            : Math.Abs(i - j) == 1 ? offDiagonal
            : 0);
}
