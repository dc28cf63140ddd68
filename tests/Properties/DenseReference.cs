using MathNet.Numerics.LinearAlgebra;

namespace Properties;

/// <summary>A pencil's eigendecomposition, with none of the library's machinery. Lengths are in the norm of M.</summary>
internal sealed class DenseReference
{
    private const double Roundings = 1e-13;

    private readonly Matrix<double> mass;
    private readonly Matrix<double> vectors;
    private readonly double[] values;
    private readonly int nullity;

    /// <summary>The least <paramref name="nullity"/> eigenvalues are 0.</summary>
    public DenseReference(Matrix<double> matrix, Matrix<double> mass, int nullity)
    {
        this.mass = mass;
        this.nullity = nullity;
        var inverse = mass.Cholesky().Factor.Inverse();
        var reduced = inverse * matrix * inverse.Transpose();
        var eigen = ((reduced + reduced.Transpose()) / 2).Evd(Symmetricity.Symmetric);
        vectors = inverse.TransposeThisAndMultiply(eigen.EigenVectors);
        values = [.. eigen.D.Diagonal().Select((value, j) => j < nullity ? 0 : value)];
    }

    /// <summary>How far the decomposition's own rounding moves the matrix.</summary>
    public double Noise => 16 * Dense.Epsilon * values.Max(Math.Abs);

    public double[] Eigenvector(int index) => vectors.Column(index).ToArray();

    public double Norm(double[] vector) => Weights(vector).L2Norm();

    public double[] Apply(Func<double, double> f, double onNullSpace, double[] b)
    {
        var factors = Vector<double>.Build.Dense(ValuesOf(f, onNullSpace));
        return (vectors * factors.PointwiseMultiply(Weights(b))).ToArray();
    }

    /// <summary>
    /// How far f(A)b moves, to first order, if A moves by this much and keeps its rank, and b by some hundred roundings:
    /// the part w_j of b moves by change·|w_j|·max |f[λ_i, λ_j]|, for the divided difference f[·, ·].
    /// </summary>
    public double Sensitivity(Func<double, double> f, double onNullSpace, double[] b, double change)
    {
        var weights = Weights(b);
        double greatest = ValuesOf(f, onNullSpace).Max(Math.Abs);
        return weights.PointwiseMultiply(Moves(f, onNullSpace, change)).L2Norm()
            + Roundings * greatest * weights.L2Norm();
    }

    /// <summary>Σ f(λ), and how far it moves with A.</summary>
    public (double Value, double Doubt) Trace(Func<double, double> f, double onNullSpace, double change)
    {
        double[] factors = ValuesOf(f, onNullSpace);
        return (factors.Sum(), Moves(f, onNullSpace, change).Sum() + Roundings * factors.Sum(Math.Abs));
    }

    /// <summary>Σ f(λ)·v∘v, and how far it moves with A.</summary>
    public (double[] Value, double Doubt) Diagonal(Func<double, double> f, double onNullSpace, double change)
    {
        var factors = Vector<double>.Build.Dense(ValuesOf(f, onNullSpace));
        double inNormOfMass = Moves(f, onNullSpace, change).L2Norm() + Roundings * factors.L2Norm();
        return ([.. vectors.PointwisePower(2) * factors], inNormOfMass * mass.Inverse().InfinityNorm());
    }

    /// <summary>change·max |f[λ_i, λ_j]|, for each j.</summary>
    private Vector<double> Moves(Func<double, double> f, double onNullSpace, double change)
    {
        double[] factors = ValuesOf(f, onNullSpace);
        return Vector<double>.Build.Dense(values.Length, MoveOf);

        double MoveOf(int j)
        {
            double own = Math.Abs(f(values[j] + change) - factors[j]);
            double move = j < nullity && onNullSpace != f(0) ? 0 : own;
            for (int i = 0; i < values.Length; i++)
            {
                double distance = Math.Abs(values[i] - values[j]);
                double share = distance > change ? change / distance : 1;
                move = Math.Max(move, share * Math.Abs(factors[i] - factors[j]));
            }

            return move;
        }
    }

    private double[] ValuesOf(Func<double, double> f, double onNullSpace) =>
        [.. values.Select((value, j) => j < nullity ? onNullSpace : f(value))];

    private Vector<double> Weights(double[] vector) =>
        vectors.TransposeThisAndMultiply(mass * Vector<double>.Build.Dense(vector));
}
