using System.Numerics.Tensors;
using RationalPure.Core;
using RationalPure.Operators.Krylov;

namespace RationalPure.Operators.Shifted;

/// <summary>
/// A matrix A with its mass matrix M, or the identity: the systems and the norms that they make. Safe to share between
/// threads.
/// </summary>
internal sealed class Pencil
{
    // An exact mass solve keeps a preconditioner linear; a norm needs only a few digits.
    private const double ExactReduction = 1e-14;
    private const double NormReduction = 1e-4;

    /// <exception cref="ArgumentException">
    /// The sizes disagree, or an operator is plainly not symmetric or not positive definite.
    /// </exception>
    public Pencil(SymmetricOperator matrix, SymmetricOperator? mass)
    {
        (Matrix, Mass, Space) = (matrix, mass, matrix.Space);
        if (mass is not null && mass.Size != matrix.Size)
        {
            throw new ArgumentException(
                $"The matrix has size {matrix.Size}, but the mass matrix {mass.Size}.",
                nameof(mass)
            );
        }

        if (mass is not null && mass.Space.IsDistributed != Space.IsDistributed)
        {
            throw new ArgumentException(
                "The matrix and the mass matrix must both be slices, or neither.",
                nameof(mass)
            );
        }

        Check(matrix, "matrix");
        if (mass is not null)
        {
            Check(mass, "mass matrix");
        }
    }

    public SymmetricOperator Matrix { get; }

    public SymmetricOperator? Mass { get; }

    public VectorSpace Space { get; }

    /// <summary>A alone, without a preconditioner.</summary>
    public LinearSystem MatrixSystem => new("matrix", Space, (x, y) => Matrix.ApplyAndDot(x, y, Space), null);

    /// <summary>M, or the identity, preconditioned by its diagonal.</summary>
    public LinearSystem MassSystem =>
        Mass is null
            ? new("identity", Space, (x, y) => Space.CombineAndSquare(x, 0, x, y), null)
            : new(
                "mass matrix",
                Space,
                (x, y) => Mass.ApplyAndDot(x, y, Space),
                MassDiagonal is { } diagonal ? (b, x) => TensorPrimitives.Divide(b, diagonal, x) : null
            );

    private double[]? MatrixDiagonal => field ??= DiagonalOf(Matrix);

    private double[]? MassDiagonal => field ??= DiagonalOf(Mass);

    /// <summary>
    /// A + shift·M for one thread, preconditioned by <paramref name="solve"/> or else by its diagonal.
    /// </summary>
    public LinearSystem Shifted(double shift, Action<double[], double[]>? solve)
    {
        double[]? massProduct = Mass is null ? null : Space.Create();
        bool hasDiagonal = Matrix is CsrMatrix && Mass is null or CsrMatrix;
        return new("matrix", Space, ApplyAndDot, solve ?? (hasDiagonal ? DivideByDiagonal : null));

        double ApplyAndDot(double[] x, double[] y)
        {
            Matrix.Apply(x, y);
            Mass?.Apply(x, massProduct!);
            Space.Combine(y, shift, massProduct ?? x, y);
            return Space.Dot(x, y);
        }

        void DivideByDiagonal(double[] b, double[] x)
        {
            if (MassDiagonal is { } diagonal)
            {
                Space.Combine(MatrixDiagonal!, shift, diagonal, x);
            }
            else
            {
                TensorPrimitives.Add(MatrixDiagonal, shift, x);
            }

            TensorPrimitives.Divide(b, x, x);
        }
    }

    /// <summary>Writes b − (A + shift·M)·x. True if the matrices are stored, so that it is free of rounding.</summary>
    public bool WriteResidual(double shift, double[] b, double[] x, double[] residual)
    {
        if (Matrix is CsrMatrix stored && Mass is null or CsrMatrix)
        {
            ExactResidual.Write(stored, shift, (CsrMatrix?)Mass, b, x, residual);
            return true;
        }

        Shifted(shift, null).ApplyAndDot(x, residual);
        Space.Combine(b, -1, residual, residual);
        return false;
    }

    /// <summary>How far <paramref name="x"/> is from M⁻¹·b, in the norm of M.</summary>
    public double PrimalError(double[] b, double[] x, IterationLimit limit)
    {
        if (Mass is null)
        {
            return 0;
        }

        double[] residual = Space.Create();
        if (Mass is CsrMatrix stored)
        {
            ExactResidual.Write(null, 1, stored, b, x, residual);
        }
        else
        {
            Space.Combine(b, -1, ToDual(x), residual);
        }

        return DualNorm(residual, limit);
    }

    /// <summary>M·x; without a mass matrix, x itself.</summary>
    public double[] ToDual(double[] x)
    {
        double[] product = Mass is null ? x : Space.Create();
        Mass?.Apply(x, product);
        return product;
    }

    /// <summary>M⁻¹·b; without a mass matrix, b itself. Null if the solve does not converge.</summary>
    public double[]? ToPrimal(double[] b, IterationLimit limit) => SolveMass(b, ExactReduction, limit);

    /// <summary>√(x·M·x).</summary>
    public double Norm(double[] x) => Math.Sqrt(Space.Dot(x, ToDual(x)));

    /// <summary>√(r·M⁻¹·r), or infinity if M cannot be solved with.</summary>
    public double DualNorm(double[] r, IterationLimit limit) =>
        SolveMass(r, NormReduction, limit) is { } x ? Math.Sqrt(Space.Dot(r, x)) : double.PositiveInfinity;

    private static double[]? DiagonalOf(SymmetricOperator? matrix) =>
        matrix is CsrMatrix csr ? [.. Enumerable.Range(0, csr.Size).Select(row => csr.Entry(row, row))] : null;

    private double[]? SolveMass(double[] b, double reduction, IterationLimit limit)
    {
        if (Mass is null)
        {
            return b;
        }

        double[] x = Space.Create();
        return ConjugateGradient.Solve(MassSystem, b, x, reduction, limit).HasReduced(reduction) ? x : null;
    }

    private void Check(SymmetricOperator matrix, string name)
    {
        if (matrix is CsrMatrix csr)
        {
            for (int row = 0; row < csr.Size; row++)
            {
                if (csr.Entry(row, row) <= 0)
                {
                    throw new ArgumentException(
                        $"The {name} is not positive definite: diagonal entry {row + 1} of {csr.Size} is {Format.Of(csr.Entry(row, row))}."
                    );
                }
            }

            return;
        }

        // Leaves room for an operator that is itself computed by an inner solve.
        const double Asymmetry = 1e-8;
        double[] x = Space.Random(1),
            y = Space.Random(2),
            product = Space.Create();
        double scale = Math.Abs(matrix.ApplyAndDot(x, product, Space)),
            forward = Space.Dot(y, product);
        matrix.Apply(y, product);
        if (Space.Dot(x, product) is var backward && Math.Abs(forward - backward) > Asymmetry * scale)
        {
            throw new ArgumentException(
                $"The {name} is not symmetric: for two random vectors, y·Ax = {Format.Of(forward)} but x·Ay = {Format.Of(backward)}."
            );
        }
    }
}
