using RationalPure.Operators;
using RationalPure.Operators.Direct;
using RationalPure.Operators.Factored;
using RationalPure.Operators.Pencils;

namespace RationalPure.Cholesky;

/// <summary>
/// Solves each shifted system by a sparse Cholesky factorisation. The shifts share one ordering, and their factors are
/// kept. The default solver uses the same factorisation where it pays, mostly with fewer factors.
/// </summary>
public sealed class CholeskySolver : IShiftedSolver, IBuiltInCholesky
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
        var stiffness = Stored(matrix, nameof(matrix));
        var weight = mass is null ? null : Stored(mass, nameof(mass));
        PencilChecks.RequireSameSize(matrix, mass);

        var monitor = SolveMonitor.Until(cancellationToken);
        var analysis = new CholeskyAnalysis(
            StoredPencil.Of(stiffness, weight, cancellationToken),
            FreeMemory.OfProcess
        );
        var store = new FactorStore(analysis.Pattern(shifts.Count, monitor), safeShift: double.NegativeInfinity);
        var solves = new Action<double[], double[]>[shifts.Count];
        for (int j = 0; j < solves.Length; j++)
        {
            solves[j] = store.Keep(shifts[j], monitor).Solve;
        }

        return solves;
    }

    private static CsrMatrix Stored(SymmetricOperator matrix, string argument) =>
        matrix as CsrMatrix ?? throw PencilChecks.CholeskyNeedsEntries(argument);
}
