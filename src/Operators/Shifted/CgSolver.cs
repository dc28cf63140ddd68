using RationalPure.Operators.Shifted;

namespace RationalPure.Operators;

/// <summary>
/// Conjugate gradients with no set-up. Without a mass matrix one Krylov space serves all shifts; with one, each shift is
/// preconditioned by its diagonal.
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
        var pencil = new Pencil(matrix, mass);
        return [.. shifts.Select(shift => pencil.Shifted(shift, null).Precondition ?? ((b, x) => b.CopyTo(x, 0)))];
    }
}
