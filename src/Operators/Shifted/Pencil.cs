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

    // Up to this size, careful estimates and direct solves cost too little to be worth saving.
    private const int SmallSize = 20_000;

    private StoredPencil? stored;
    private double massFloor;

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

        Check(matrix, "matrix", mayVanish: true);
        if (mass is not null)
        {
            Check(mass, "mass matrix", mayVanish: false);
        }
    }

    public SymmetricOperator Matrix { get; }

    public SymmetricOperator? Mass { get; }

    public VectorSpace Space { get; }

    /// <summary>The part of the null space that is kept out of every vector, if any. It is set before the first solve.</summary>
    public NullSpace? NullSpace { get; set; }

    public bool IsAllNull => NullSpace?.Modes.Count >= WholeSize;

    public bool IsStored => Matrix is CsrMatrix && Mass is null or CsrMatrix;

    /// <summary>The number of unknowns on all ranks.</summary>
    public double WholeSize => field > 0 ? field : field = Space.SumOverRanks(Space.Size);

    public bool IsLarge => WholeSize > SmallSize;

    /// <summary>Gershgorin's interval for A against the diagonal of M, if they are stored.</summary>
    public Interval? Discs => field ??= IsStored ? ((CsrMatrix)Matrix).Sums.Discs(MassDiagonal) : null;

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

    public double[]? MatrixDiagonal => (Matrix as CsrMatrix)?.Sums.Diagonal;

    public double[]? MassDiagonal => (Mass as CsrMatrix)?.Sums.Diagonal;

    /// <summary>The entries. Those of an operator that is not stored take a product for each column.</summary>
    public StoredPencil Entries(Watch watch) =>
        stored ??= StoredPencil.Of(Matrix.ToCsr(), Mass?.ToCsr(), watch.Cancellation);

    /// <summary>A lower bound on the eigenvalues of a stored M against its own diagonal.</summary>
    /// <exception cref="ArgumentException">M is not positive definite.</exception>
    public double MassFloor(Watch watch) =>
        massFloor > 0 ? massFloor : massFloor = Mass is CsrMatrix mass ? SpectrumEnds.OfScaledMass(mass, watch) : 1;

    /// <summary>
    /// A + shift·M for one thread, preconditioned by <paramref name="solve"/> or else by its diagonal.
    /// </summary>
    public LinearSystem Shifted(double shift, Action<double[], double[]>? solve)
    {
        double[]? massProduct = Mass is null ? null : Space.Create();
        solve ??= IsStored ? DivideByDiagonal : null;
        return new("matrix", Space, ApplyAndDot, NullSpace is null ? solve : Deflated);

        void Deflated(double[] b, double[] x)
        {
            double[] load = LongArray.Copy(b);
            NullSpace.RemoveFromLoad(load);
            load.CopyTo(x, 0);
            solve?.Invoke(load, x);
            NullSpace.Remove(x);
        }

        double ApplyAndDot(double[] x, double[] y)
        {
            Matrix.Apply(x, y);
            Mass?.Apply(x, massProduct!);
            Space.Combine(y, shift, massProduct ?? x, y);
            NullSpace?.RemoveFromLoad(y);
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

            // A row of zeros has no load either.
            TensorPrimitives.Max(x, 1e-300, x);
            TensorPrimitives.Divide(b, x, x);
        }
    }

    /// <summary>Writes b − (A + shift·M)·x. True if the matrices are stored, so that it is free of rounding.</summary>
    public bool WriteResidual(double shift, double[] b, double[] x, double[] residual)
    {
        if (IsStored)
        {
            ExactResidual.Write((CsrMatrix)Matrix, shift, (CsrMatrix?)Mass, b, x, residual);
            return true;
        }

        Shifted(shift, null).ApplyAndDot(x, residual);
        Space.Combine(b, -1, residual, residual);
        return false;
    }

    /// <summary>How far <paramref name="x"/> is from M⁻¹·b, in the norm of M.</summary>
    public double PrimalError(double[] b, double[] x, Watch watch)
    {
        if (Mass is null)
        {
            return 0;
        }

        double[] residual = Space.Create();
        if (Mass is CsrMatrix mass)
        {
            ExactResidual.Write(null, 1, mass, b, x, residual);
        }
        else
        {
            Space.Combine(b, -1, ToDual(x), residual);
        }

        return DualNorm(residual, watch);
    }

    /// <summary>M·x; without a mass matrix, x itself.</summary>
    public double[] ToDual(double[] x)
    {
        double[] product = Mass is null ? x : Space.Create();
        Mass?.Apply(x, product);
        return product;
    }

    /// <summary>M⁻¹·b; without a mass matrix, b itself. Null if the solve does not converge.</summary>
    public double[]? ToPrimal(double[] b, Watch watch) => SolveMass(b, ExactReduction, watch);

    /// <summary>√(x·M·x), at any scale.</summary>
    public double Norm(double[] x)
    {
        double square = Space.Dot(x, ToDual(x));
        if (square is > 1e-200 and < 1e200)
        {
            return Math.Sqrt(square);
        }

        double[] scaled = LongArray.Copy(x);
        return Space.Normalise(scaled) * Math.Sqrt(Space.Dot(scaled, ToDual(scaled)));
    }

    /// <summary>A bound on √(r·M⁻¹·r); infinite if M cannot be solved with.</summary>
    public double DualNorm(double[] r, Watch watch)
    {
        if (MassDiagonal is not { } diagonal)
        {
            return SolveMass(r, NormReduction, watch) is { } x ? Math.Sqrt(Space.Dot(r, x)) : double.PositiveInfinity;
        }

        double[] divided = Space.Create();
        TensorPrimitives.Divide(r, diagonal, divided);
        return Math.Sqrt(Space.Dot(r, divided) / MassFloor(watch));
    }

    /// <summary>x·A·x / x·M·x, which lies within the spectrum.</summary>
    public double RayleighQuotient(double[] x) =>
        Matrix.ApplyAndDot(x, Space.Create(), Space) / Space.Dot(x, ToDual(x));

    private double[]? SolveMass(double[] b, double reduction, Watch watch)
    {
        if (Mass is null)
        {
            return b;
        }

        double[] x = Space.Create();
        return ConjugateGradient.Solve(MassSystem, b, x, reduction, watch.Quiet).HasReduced(reduction) ? x : null;
    }

    private void Check(SymmetricOperator matrix, string name, bool mayVanish)
    {
        if (matrix is CsrMatrix csr)
        {
            var (diagonal, radius, _) = csr.Sums;
            for (int row = 0; row < csr.Size; row++)
            {
                if (diagonal[row] <= 0 && !(mayVanish && diagonal[row] == 0 && radius[row] == 0))
                {
                    throw new ArgumentException(
                        $"The {name} is not positive definite: diagonal entry {row + 1} of {csr.Size} is {Format.Of(diagonal[row])}."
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
