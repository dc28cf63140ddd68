using RationalPure.Core;
using RationalPure.Core.Planning;
using RationalPure.Operators.Pencils;
using RationalPure.Operators.Shifted;
using RationalPure.Operators.Spectra;

namespace RationalPure.Operators.Solvers;

/// <summary>
/// Conjugate gradients under an operator's own preconditioners. One costs about a solve to set up, so near shifts share
/// it, and large shifts have none. Their own shifts are powers of two, which other functions of the operator meet again.
/// </summary>
internal sealed class OperatorMultigridSolver(IShiftedSolver own) : PencilSolver
{
    // Up to this condition number the diagonal will do, where a mass matrix makes each shift go on its own.
    private const double WorstForDiagonal = 10;

    // Preconditioners lie this many doublings of the least eigenvalue apart.
    private const int Doublings = 3;

    // That of the preconditioner which found the spectrum.
    private double? leastShift;

    public override string Name => own.ToString()!;

    public override IEigenvalueTester Tester(Pencil pencil, ZeroLevel zero, SearchLimits limits, SolveMonitor monitor)
    {
        leastShift ??= Math.ScaleB(1, Math.ILogB(FactorShifts.ForSearch(zero).Safe));
        return new CgTester(pencil, Prepared(pencil, leastShift.Value, monitor), limits.Iterations);
    }

    public override ShiftedSystems Prepare(Pencil pencil, double[] shifts, Interval spectrum, SolveMonitor monitor)
    {
        double worst = pencil.Mass.IsDiagonal ? SolverPlanner.WorstConditionBesideOperatorMultigrid : WorstForDiagonal;
        var preconditioners = new Action<double[], double[]>?[shifts.Length];
        for (int j = 0; j < shifts.Length; j++)
        {
            bool isEasy = spectrum.Upper + shifts[j] <= worst * (spectrum.Lower + shifts[j]);
            preconditioners[j] = isEasy ? null : Prepared(pencil, ShiftNear(shifts[j], spectrum.Lower), monitor);
        }

        var plain = new CgPencilSolver().Prepare(pencil, shifts, spectrum, monitor);
        return new Systems(pencil, shifts, spectrum, preconditioners, plain);
    }

    protected override Action<double[], double[]>[] Inverses(
        Pencil pencil,
        double[] shifts,
        Interval spectrum,
        SolveMonitor monitor
    ) => Array.ConvertAll(shifts, shift => Prepared(pencil, shift, monitor));

    private double ShiftNear(double shift, double leastEigenvalue)
    {
        if (shift <= Doublings * leastEigenvalue && leastShift is { } least)
        {
            return least;
        }

        double ratio = Math.ScaleB(1, Doublings);
        double steps = Math.Floor((double)Math.ILogB(Math.Sqrt(ratio) * shift) / Doublings);
        return Math.ScaleB(1, Doublings * (int)steps);
    }

    private Action<double[], double[]> Prepared(Pencil pencil, double shift, SolveMonitor monitor)
    {
        monitor.Begin("preparing the preconditioner");
        return own.Prepare(pencil.Matrix, pencil.Mass.Operator, [shift], monitor.Cancellation)[0];
    }

    private sealed class Systems(
        Pencil pencil,
        double[] shifts,
        Interval spectrum,
        Action<double[], double[]>?[] preconditioners,
        ShiftedSystems plain
    ) : ShiftedSystems(pencil, shifts, spectrum)
    {
        // The solutions for a few greater shifts give a solve its first digits.
        private readonly SeparateSystems preconditioned = new(pencil, shifts, spectrum, (index, _) =>
            preconditioners[index]!
        )
        {
            WarmStarts = 4,
        };

        public override void Pass(
            ShiftedSolve[] batch,
            bool isFirst,
            SolveStatistics statistics,
            SolveMonitor monitor
        ) => (IsEasy(batch[0]) ? plain : preconditioned).Pass(batch, isFirst, statistics, monitor);

        protected override IEnumerable<ShiftedSolve[]> Batches(ShiftedSolve[][] solvesOfLoads) =>
            from siblings in solvesOfLoads
            from solve in siblings
            orderby Shifts[solve.ShiftIndex] descending
            group solve by (siblings, IsEasy(solve)) into batch
            select batch.ToArray();

        private bool IsEasy(ShiftedSolve solve) => preconditioners[solve.ShiftIndex] is null;
    }
}
