using CSparse;
using CSparse.Double;
using CSparse.Double.Factorization;
using CSparse.Ordering;
using CSparse.Storage;
using RationalPure.Operators;
using RationalPure.Operators.Shifted;

namespace RationalPure.Cholesky;

/// <summary>
/// Solves each shifted system by a sparse Cholesky factorisation. The shifts share one ordering, are factored in
/// parallel, and are kept.
/// </summary>
public sealed class CholeskySolver : IShiftedSolver
{
    /// <inheritdoc/>
    /// <exception cref="ArgumentException">
    /// An operator is not a <see cref="CsrMatrix"/>, a shifted matrix is not positive definite, or the factors would not fit in memory.
    /// </exception>
    public IReadOnlyList<Action<double[], double[]>> Prepare(
        SymmetricOperator matrix,
        SymmetricOperator? mass,
        IReadOnlyList<double> shifts,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(matrix);
        ArgumentNullException.ThrowIfNull(shifts);
        var stiffness = Convert(matrix, nameof(matrix));
        var weight = mass is null ? SparseMatrix.CreateIdentity(matrix.Size) : Convert(mass, nameof(mass));
        if (weight.RowCount != matrix.Size)
        {
            throw new ArgumentException(
                $"The matrix has size {matrix.Size}, but the mass matrix {weight.RowCount}.",
                nameof(mass)
            );
        }

        // CSparse can be stopped only now and then, so the caller waits for it on another thread, and can give up sooner.
        return Task.Run(FactorAll, cancellationToken).WaitAsync(cancellationToken).GetAwaiter().GetResult();

        Action<double[], double[]>[] FactorAll()
        {
            var pattern = stiffness.Add(weight);
            int[] ordering = AMD.Generate(pattern, ColumnOrdering.MinimumDegreeAtPlusA);
            FactorSize.RequireRoom(pattern, ordering, shifts.Count, cancellationToken);
            var solves = new Action<double[], double[]>[shifts.Count];
            WorkerPool.For(
                shifts.Count,
                j => solves[j] = Factor(stiffness, weight, shifts[j], ordering, cancellationToken),
                cancellationToken
            );
            return solves;
        }
    }

    // The compressed rows of a symmetric matrix are its compressed columns.
    private static SparseMatrix Convert(SymmetricOperator matrix, string argument) =>
        matrix is CsrMatrix csr
            ? new SparseMatrix(csr.Size, csr.Size, csr.Values.ToArray(), csr.Columns.ToArray(), csr.RowStarts.ToArray())
            : throw new ArgumentException(
                "Cholesky needs the entries of the matrix: give a CsrMatrix, or use the default solver.",
                argument
            );

    private static Action<double[], double[]> Factor(
        SparseMatrix stiffness,
        CompressedColumnStorage<double> weight,
        double shift,
        int[] ordering,
        CancellationToken cancellation
    )
    {
        var shifted = new SparseMatrix(
            stiffness.RowCount,
            stiffness.RowCount,
            stiffness.NonZerosCount + weight.NonZerosCount
        );
        stiffness.Add(1, shift, weight, shifted);
        SparseCholesky factor;
        try
        {
            factor = SparseCholesky.Create(shifted, ordering, new Canceller(cancellation));
        }
        catch (Exception fault) when (fault.GetType() == typeof(Exception))
        {
            // CSparse has no type of its own for a pivot that is not positive.
            throw PencilChecks.Indefinite("its Cholesky factorisation fails", fault);
        }

        // A factor has one work vector, so two threads in it would be silently wrong.
        var turn = new Lock();
        return (b, x) =>
        {
            lock (turn)
            {
                factor.Solve(b, x);
            }
        };
    }

    /// <summary>CSparse reports its progress, which is the one place where a factorisation can be stopped.</summary>
    private sealed class Canceller(CancellationToken cancellation) : IProgress<double>
    {
        public void Report(double value) => cancellation.ThrowIfCancellationRequested();
    }
}
