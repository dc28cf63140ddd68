using RationalPure.Operators.Multigrid;
using RationalPure.Operators.Shifted;

namespace RationalPure.Operators;

/// <summary>
/// Algebraic multigrid for stored matrices: one smoothed-aggregation hierarchy serves every shift. Where it proves a poor
/// fit, a matrix function hands over to another solver.
/// </summary>
public sealed class MultigridSolver : IShiftedSolver
{
    /// <summary>Builds the hierarchy, and gives a table of its levels and its operator complexity.</summary>
    /// <exception cref="ArgumentException">The sizes disagree, or a diagonal entry is negative.</exception>
    public static string Describe(CsrMatrix matrix, CsrMatrix? mass = null) =>
        Build(matrix, mass, default).Hierarchy.ToString();

    /// <summary>For each shift, one symmetric cycle. A solver of your own can build on it, as for one rank's block.</summary>
    /// <inheritdoc/>
    /// <exception cref="ArgumentException">An operator is not a <see cref="CsrMatrix"/>.</exception>
    public IReadOnlyList<Action<double[], double[]>> Prepare(
        SymmetricOperator matrix,
        SymmetricOperator? mass,
        IReadOnlyList<double> shifts,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(shifts);
        return Cycles(Build(matrix, mass, cancellationToken), shifts);
    }

    internal static Action<double[], double[]>[] Cycles(LanePool pool, IEnumerable<double> shifts) =>
        [.. shifts.Select(shift => (Action<double[], double[]>)new FixedCycles(pool, [shift], [1], cycles: 1).Apply)];

    internal static LanePool Build(Pencil pencil, SolveMonitor monitor) =>
        pencil.IsStored
            ? new(Hierarchy.Build(pencil.Entries(monitor), monitor))
            : throw new ArgumentException("Multigrid needs the entries of the matrix: give a CsrMatrix.");

    private static LanePool Build(SymmetricOperator matrix, SymmetricOperator? mass, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        PencilChecks.RequirePlausibleDiagonal(matrix);
        return Build(Pencil.Of(matrix, mass), new(1, cancellation));
    }
}
