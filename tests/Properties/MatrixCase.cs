using MathNet.Numerics.LinearAlgebra;
using RationalPure.Operators;

namespace Properties;

/// <summary>
/// An SPD pencil with a condition number of about 10^decades, a positive function and a tolerance of 10^−digits.
/// </summary>
public sealed record MatrixCase(int Size, int Decades, bool HasMass, int Function, int Digits, int Seed)
{
    internal double Tolerance => Math.Pow(10, -Digits);

    internal Func<double, double> F =>
        Function switch
        {
            0 => z => 1 / Math.Sqrt(z),
            1 => z => Math.Pow(z, 0.3),
            2 => z => 1 / (1 / Math.Sqrt(z) + 0.05 * Math.Sqrt(z)),
            _ => z => Math.Log(1 + z) / z,
        };

    internal Matrix<double> A => Spd(Decades, Seed);

    internal Matrix<double> M => HasMass ? Spd(1, Seed + 1) : Matrix<double>.Build.DenseIdentity(Size);

    internal double[] B => Vector<double>.Build.Random(Size, Seed).ToArray();

    internal MatrixFunctionOptions Options =>
        (
            HasMass ? MatrixFunctionOptions.Default.WithMass(CsrMatrix.FromMatrix(M)) : MatrixFunctionOptions.Default
        ).WithTolerance(Tolerance);

    internal MatrixFunction Create(Func<double, double> f, MatrixFunctionOptions options) =>
        MatrixFunction.Create(f, CsrMatrix.FromMatrix(A), options);

    /// <summary>f(M⁻¹A)·M⁻¹, by a dense eigendecomposition.</summary>
    internal Matrix<double> Dual(Func<double, double> f)
    {
        var inverseFactor = M.Cholesky().Factor.Inverse();
        var eigen = (inverseFactor * A * inverseFactor.Transpose()).Evd(Symmetricity.Symmetric);
        var vectors = inverseFactor.Transpose() * eigen.EigenVectors;
        return vectors * Matrix<double>.Build.DiagonalOfDiagonalVector(eigen.D.Diagonal().Map(f)) * vectors.Transpose();
    }

    internal double[] Exact(Func<double, double> f, bool isDual = false) =>
        ((isDual ? Dual(f) : Dual(f) * M) * Vector<double>.Build.Dense(B)).ToArray();

    /// <summary>The relative distance in the norm of M.</summary>
    internal double Distance(double[] expected, double[] actual)
    {
        var (mass, x) = (M, Vector<double>.Build.Dense(expected));
        var difference = x - Vector<double>.Build.Dense(actual);
        return Math.Sqrt(difference * mass * difference / (x * mass * x));
    }

    private Matrix<double> Spd(int decades, int seed)
    {
        var random = new Random(seed);
        var q = Matrix<double>.Build.Random(Size, Size, seed).QR().Q;
        var product =
            q
            * Matrix<double>.Build.Diagonal(Size, Size, _ => Math.Pow(10, decades * random.NextDouble() - 1))
            * q.Transpose();
        return (product + product.Transpose()) / 2;
    }
}
