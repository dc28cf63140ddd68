using MathNet.Numerics.LinearAlgebra;
using RationalPure.Cholesky;
using RationalPure.Operators;

namespace Properties;

public enum Shape
{
    Definite,
    Graph,
    LowRank,
}

public enum Way
{
    Automatic,
    Cg,
    Multigrid,
    Cholesky,
    MatrixFree,
}

/// <summary>Any kind of f, on a definite or singular operator whose spectrum spans about these decades.</summary>
public sealed record JobCase(
    Shape Shape,
    int Size,
    int Decades,
    bool HasMass,
    Way Way,
    int Function,
    int Digits,
    int Seed
)
{
    internal double Tolerance => Math.Pow(10, -Digits);

    internal bool IsSingular => Shape != Shape.Definite;

    /// <summary>Whether f is infinite or steep at 0, so that it matters how well a null space is known.</summary>
    internal bool IsSingularAtZero => Function < 3;

    internal double[] B => Gallery.Random(Size, Seed);

    internal Matrix<double> A =>
        Shape switch
        {
            Shape.Definite => new MatrixCase(Size, Decades, false, 0, 0, Seed).A * Math.Pow(10, 1 - Decades),
            Shape.Graph => Graph(),
            _ => Factor.TransposeAndMultiply(Factor) / Size,
        };

    /// <summary>It links neighbours, which in a graph are those of one component.</summary>
    internal Matrix<double> M => Matrix<double>.Build.Dense(Size, Size, (i, j) => !HasMass ? (i == j ? 1 : 0)
            : i == j ? 1 + i % 3
            : Math.Abs(i - j) == (Shape == Shape.Graph ? 2 : 1) ? 0.3
            : 0);

    internal Func<double, double> F
    {
        get
        {
            double p = Seed % 97 / 96.0,
                t = Math.Pow(10, 3 * p - 1);
            return Function switch
            {
                0 => z => Math.Pow(z, 6 * p - 3),
                1 => Math.Log,
                2 => z => Math.Sqrt(z) - p,
                3 => z => Math.Exp(-t * z),
                4 => z => Math.Pow(z + 1 / t, -1 - 3 * p),
                5 => z => Math.Cos((1 + 20 * p) * Math.Sqrt(z)),
                6 => z => Math.Exp(p * z),
                _ => z => z / (1 + Math.Exp(5 * (z - p))),
            };
        }
    }

    private Matrix<double> Factor => Matrix<double>.Build.Random(Size, Size / 2, Seed);

    private bool Drops => IsSingular && IsSingularAtZero;

    internal ApplyResult Apply()
    {
        var (stored, options) = (CsrMatrix.FromMatrix(A), MatrixFunctionOptions.Default.WithTolerance(Tolerance));
        options = HasMass ? options.WithMass(Operator(CsrMatrix.FromMatrix(M))) : options;
        options = Drops ? options.WithNullSpaceDropped() : options;
        options =
            Drops && (Shape == Shape.LowRank || Way == Way.MatrixFree) ? options.WithNullSpace(NullVectors()) : options;
        options = Way switch
        {
            Way.Cg => options.WithSolver(new CgSolver()),
            Way.Multigrid => options.WithSolver(new MultigridSolver()),
            Way.Cholesky => options.WithSolver(new CholeskySolver()),
            _ => options,
        };
        return MatrixFunction.Create(F, Operator(stored), options).Apply(B);
    }

    /// <summary>The relative error in the norm of M, and how far the reference itself may be off.</summary>
    internal (double Error, double Doubt) Check(double[] result)
    {
        var (factor, f) = (M.Cholesky().Factor, F);
        var inverse = factor.Inverse();
        var scaled = inverse * A * inverse.Transpose();
        var eigen = ((scaled + scaled.Transpose()) / 2).Evd(Symmetricity.Symmetric);
        var (values, weights) = (
            eigen.D.Diagonal(),
            eigen.EigenVectors.TransposeThisAndMultiply(factor.TransposeThisAndMultiply(Vector<double>.Build.Dense(B)))
        );
        double noise = 16 * Dense.Epsilon * values.Maximum();
        var exact = At(0);
        var actual = eigen.EigenVectors.TransposeThisAndMultiply(
            factor.TransposeThisAndMultiply(Vector<double>.Build.Dense(result))
        );
        return (
            (actual - exact).L2Norm() / exact.L2Norm(),
            (At(noise) - exact).L2Norm() / exact.L2Norm()
                + 1e-13 * weights.L2Norm() * exact.PointwiseDivide(weights).AbsoluteMaximum() / exact.L2Norm()
        );

        Vector<double> At(double shift) =>
            values
                .Map(z => IsSingular && z < 100 * noise ? (Drops ? 0 : f(0)) : f(z + shift), Zeros.Include)
                .PointwiseMultiply(weights);
    }

    private SymmetricOperator Operator(CsrMatrix matrix) =>
        Way == Way.MatrixFree ? SymmetricOperator.FromFunction(Size, matrix.Multiply) : matrix;

    private IEnumerable<double[]> NullVectors() =>
        Shape == Shape.Graph
            ? Enumerable
                .Range(0, 2)
                .Select(parity => Enumerable.Range(0, Size).Select(i => i % 2 == parity ? 1.0 : 0).ToArray())
            : Factor.QR(MathNet.Numerics.LinearAlgebra.Factorization.QRMethod.Full).Q.ToColumnArrays().Skip(Size / 2);

    /// <summary>The even and the odd vertices are two components.</summary>
    private Matrix<double> Graph()
    {
        var (random, matrix) = (new Random(Seed), Matrix<double>.Build.Dense(Size, Size));
        for (int k = 4; k < 2 * Size; k++)
        {
            int i = k / 2,
                j = i - 2 * (k % 2 == 0 ? 1 : 1 + random.Next(i / 2));
            double weight = Math.Pow(10, -Decades * random.NextDouble() / 2) / 2;
            (matrix[i, i], matrix[j, j], matrix[i, j], matrix[j, i]) = (
                matrix[i, i] + weight,
                matrix[j, j] + weight,
                matrix[i, j] - weight,
                matrix[j, i] - weight
            );
        }

        return matrix;
    }
}
