using RationalPure.Core;
using RationalPure.Core.Planning;
using RationalPure.Operators.Pencils;
using RationalPure.Operators.Shifted;
using RationalPure.Operators.Spectra;

namespace RationalPure.Operators.Solvers;

/// <summary>
/// One way to solve the shifted systems of a pencil, with any null space. Each <see cref="SolverKind"/> has one, and all
/// can do the same three things. Safe to use from several threads.
/// </summary>
internal abstract class PencilSolver
{
    /// <summary>What to tell the user.</summary>
    public abstract string Name { get; }

    /// <summary>Its iterations, as the search for the least eigenvalue needs them.</summary>
    /// <exception cref="ArgumentException">A factorisation shows that the matrix is indefinite.</exception>
    public abstract IEigenvalueTester Tester(Pencil pencil, ZeroLevel zero, SearchLimits limits, SolveMonitor monitor);

    /// <summary>Does the work that all right-hand sides share, for solves to any accuracy.</summary>
    public virtual ShiftedSystems Prepare(Pencil pencil, double[] shifts, Interval spectrum, SolveMonitor monitor) =>
        SeparateSystems.Under(Inverses(pencil, shifts, spectrum, monitor), pencil, shifts, spectrum);

    /// <summary>The sum as a fixed linear operator.</summary>
    public virtual InverseSum Precondition(
        Pencil pencil,
        PreconditionerSum sum,
        Interval spectrum,
        SolveMonitor monitor
    ) => new(pencil, sum, Inverses(pencil, sum.Shifts, spectrum, monitor));

    /// <summary>For each shift a linear, symmetric function that overwrites x with about (A + shift·M)⁻¹·b.</summary>
    protected abstract Action<double[], double[]>[] Inverses(
        Pencil pencil,
        double[] shifts,
        Interval spectrum,
        SolveMonitor monitor
    );
}
