using RationalPure.Operators.Pencils;
using RationalPure.Operators.Solvers;

namespace RationalPure.Operators;

/// <summary>
/// Conjugate gradients with no set-up. With a diagonal mass matrix or none, one Krylov space serves all shifts; with
/// any other, each shift is preconditioned by its diagonal.
/// </summary>
public sealed class CgSolver : IShiftedSolver
{
    /// <summary>For each shift, division by the diagonal of a stored matrix, or else a copy.</summary>
    /// <inheritdoc/>
    public IReadOnlyList<Action<double[], double[]>> Prepare(
        SymmetricOperator matrix,
        SymmetricOperator? mass,
        IReadOnlyList<double> shifts,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(matrix);
        ArgumentNullException.ThrowIfNull(shifts);
        var pencil = Pencil.Of(matrix, mass);
        PencilChecks.RequirePlausibleDiagonal(matrix);
        return CgPencilSolver.Jacobi(pencil, shifts);
    }
}
