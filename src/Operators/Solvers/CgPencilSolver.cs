using RationalPure.Core;
using RationalPure.Core.Planning;
using RationalPure.Operators.Pencils;
using RationalPure.Operators.Shifted;
using RationalPure.Operators.Spectra;

namespace RationalPure.Operators.Solvers;

/// <summary>Conjugate gradients with no set-up: in one Krylov space if M is diagonal, and else for each shift on its own.</summary>
internal sealed class CgPencilSolver : PencilSolver
{
    public override string Name => "cg";

    /// <summary>For each shift, division by the diagonal if that is known, or else a copy.</summary>
    public static Action<double[], double[]>[] Jacobi(Pencil pencil, IEnumerable<double> shifts) =>
        [.. shifts.Select(shift => pencil.Jacobi(shift) ?? ((b, x) => b.CopyTo(x, 0)))];

    public override IEigenvalueTester Tester(
        Pencil pencil,
        ZeroLevel zero,
        SearchLimits limits,
        SolveMonitor monitor
    ) => new CgTester(pencil, pencil.Mass.IsDiagonal ? pencil.Mass.Jacobi : pencil.Jacobi(0), limits.Iterations);

    public override ShiftedSystems Prepare(Pencil pencil, double[] shifts, Interval spectrum, SolveMonitor monitor) =>
        pencil.Mass.IsDiagonal
            ? new MultiShiftSystems(pencil, shifts, spectrum)
            : new SeparateSystems(pencil, shifts, spectrum);

    protected override Action<double[], double[]>[] Inverses(
        Pencil pencil,
        double[] shifts,
        Interval spectrum,
        SolveMonitor monitor
    ) => Jacobi(pencil, shifts);
}
