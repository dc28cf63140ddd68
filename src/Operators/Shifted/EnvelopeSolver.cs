using RationalPure.Operators.Direct;

namespace RationalPure.Operators.Shifted;

/// <summary>The library's own factorisation, for small matrices and narrow bands.</summary>
internal sealed class EnvelopeSolver(StoredPencil entries, VectorSpace space) : IShiftedSolver
{
    public IReadOnlyList<Action<double[], double[]>> Prepare(
        SymmetricOperator matrix,
        SymmetricOperator? mass,
        IReadOnlyList<double> shifts,
        CancellationToken cancellationToken
    )
    {
        var factors = new EnvelopeCholesky[shifts.Count];
        WorkerPool.For(
            factors.Length,
            j => factors[j] = new(entries, shifts[j], leastPivot: 0, cancellationToken),
            cancellationToken
        );
        return factors.All(factor => factor.IsDefinite)
            ? Array.ConvertAll(factors, SolveWith)
            : throw PencilChecks.Indefinite("its Cholesky factorisation meets a negative pivot");
    }

    private Action<double[], double[]> SolveWith(EnvelopeCholesky factor) =>
        (b, x) =>
        {
            double[] ordered = space.Rent();
            for (int row = 0; row < x.Length; row++)
            {
                ordered[row] = b[entries.Original(row)];
            }

            factor.Solve(ordered);
            for (int row = 0; row < x.Length; row++)
            {
                x[entries.Original(row)] = ordered[row];
            }

            space.Return(ordered);
        };
}
