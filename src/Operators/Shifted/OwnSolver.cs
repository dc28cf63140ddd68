using RationalPure.Core;

namespace RationalPure.Operators.Shifted;

/// <summary>
/// Conjugate gradients under an operator's own preconditioners. One costs about a solve to set up, so near shifts share
/// it, and large shifts have none. Their own shifts are powers of two, which other functions of the operator meet again.
/// </summary>
internal sealed class OwnSolver(IOwnPreconditioners own) : PencilSolver
{
    /// <summary>Up to this condition number, one Krylov space for all shifts is cheaper than their preconditioners.</summary>
    public const double WorstForSharedSpace = 80;

    // The same for the diagonal, where a mass matrix makes each shift go on its own.
    private const double WorstForDiagonal = 10;

    // Preconditioners lie this many doublings of the least eigenvalue apart.
    private const int Doublings = 3;

    // What a preconditioned solve is taken to cost, with its true residual.
    private const double ProductsPerSolve = 60;

    // That of the preconditioner which found the spectrum.
    private double? leastShift;

    public override string Name => own.Name;

    public override double SolveCost(Pencil pencil, double condition) =>
        Math.Min(base.SolveCost(pencil, condition), ProductsPerSolve * pencil.ProductCost);

    public override ISpectrumProbe Probe(Pencil pencil, ZeroLevel zero, SolveMonitor monitor)
    {
        leastShift ??= Math.ScaleB(1, Math.ILogB(FactorShifts.ForProbe(zero).Safe));
        return new CgProbe(pencil, Prepared(leastShift.Value, monitor), Patience);
    }

    public override ShiftedSystems Prepare(Pencil pencil, double[] shifts, Interval spectrum, SolveMonitor monitor)
    {
        double worst = pencil.Mass.IsDiagonal ? WorstForSharedSpace : WorstForDiagonal;
        var preconditioners = new Action<double[], double[]>?[shifts.Length];
        for (int j = 0; j < shifts.Length; j++)
        {
            bool isEasy = spectrum.Upper + shifts[j] <= worst * (spectrum.Lower + shifts[j]);
            preconditioners[j] = isEasy ? null : Prepared(ShiftNear(shifts[j], spectrum.Lower), monitor);
        }

        PencilSolver plain = pencil.Mass.IsDiagonal ? new MultiShiftSolver() : new SeparateSolver("cg", null);
        return new Systems(pencil, shifts, spectrum, preconditioners, plain.Prepare(pencil, shifts, spectrum, monitor));
    }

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

    private Action<double[], double[]> Prepared(double shift, SolveMonitor monitor)
    {
        monitor.Begin("preparing the preconditioner");
        return own.For(shift);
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
