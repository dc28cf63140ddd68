using RationalPure.Operators.Direct;

namespace RationalPure.Operators.Shifted;

/// <summary>The library's own factorisation, for small matrices and narrow bands.</summary>
internal sealed class EnvelopeSolver(StoredPencil entries) : IShiftedSolver
{
    public IReadOnlyList<Action<double[], double[]>> Prepare(
        SymmetricOperator matrix,
        SymmetricOperator? mass,
        IReadOnlyList<double> shifts,
        CancellationToken cancellationToken
    )
    {
        var factors = new EnvelopeCholesky[shifts.Count];
        Crew.For(
            factors.Length,
            j => factors[j] = new(entries, shifts[j], leastPivot: 0, cancellationToken),
            cancellationToken
        );
        return factors.All(factor => factor.IsDefinite)
            ? Array.ConvertAll(factors, SolveWith)
            : throw new ArgumentException(
                "The matrix is not positive definite: its Cholesky factorisation meets a negative pivot."
            );
    }

    private Action<double[], double[]> SolveWith(EnvelopeCholesky factor) =>
        (b, x) =>
        {
            double[] ordered = entries.Order is null ? x : LongArray.Zeroed<double>(x.Length);
            for (int row = 0; row < x.Length; row++)
            {
                ordered[row] = b[entries.Original(row)];
            }

            factor.Solve(ordered);
            for (int row = 0; row < entries.Order?.Length; row++)
            {
                x[entries.Order[row]] = ordered[row];
            }
        };
}
