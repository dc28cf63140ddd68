using RationalPure.Core;
using RationalPure.Operators.Direct;
using RationalPure.Operators.Shifted;

namespace RationalPure.Operators.Factored;

/// <summary>The library's sparse Cholesky factorisation, with a factor for each shift. <see cref="With"/> gives one with fewer.</summary>
/// <param name="pattern">The factors' pattern.</param>
/// <param name="isAskedFor">Whether the caller chose it. All factors are then made at once, and not when first needed.</param>
internal sealed class FactorSolver(CholeskyPattern pattern, bool isAskedFor) : PencilSolver
{
    // About this many solves share the cost of a factor.
    private const int SolvesPerFactor = 10;

    // The factor that found the spectrum, if there is room to keep it.
    private CholeskyFactor? ofProbe;

    public override string Name => "cholesky";

    public FactorCosts Costs => pattern.Costs;

    public override double SolveCost(Pencil pencil, double condition) =>
        FactorPlan.SolveCost(Costs, pencil) + Costs.Factor / SolvesPerFactor;

    public override ISpectrumProbe Probe(Pencil pencil, ZeroLevel zero, SolveMonitor monitor)
    {
        var shifts = FactorShifts.ForProbe(zero);
        var factor = ofProbe ?? new FactorStore(pattern, shifts.Safe).Keep(shifts.Least, monitor);
        ofProbe ??= Costs.Room(1) == 1 ? factor : null;
        return new CgProbe(pencil, factor.Solve, Patience);
    }

    public override ShiftedSystems Prepare(Pencil pencil, double[] shifts, Interval spectrum, SolveMonitor monitor)
    {
        var limits = FactorShifts.For(pencil, spectrum);
        var known = ofProbe;
        double least = known?.Shift <= limits.Least ? known.Shift : limits.Least;
        double[] raised = Array.ConvertAll(shifts, shift => shift < limits.Least ? least : shift);
        var store = new FactorStore(pattern, limits.Safe, known);
        if (isAskedFor && Costs.Room(shifts.Length + 1) > shifts.Length)
        {
            Array.ForEach(raised, shift => store.Keep(shift, monitor));
        }

        return new FactorSystems(pencil, shifts, spectrum, store, raised);
    }

    /// <summary>The solver with the number of factors that suits this workload.</summary>
    public PencilSolver With(Pencil pencil, Workload workload)
    {
        int factors = FactorPlan.Best(Costs, pencil, workload).Factors;
        return factors < workload.Shifts.Length ? new Few(this, factors) : this;
    }

    private FewFactorSystems PrepareFew(int factors, Pencil pencil, Workload workload)
    {
        // Beside a null space, a factor that is all but singular would magnify rounding.
        var known = pencil.NullSpace.IsEmpty ? ofProbe : null;
        var limits = FactorShifts.For(pencil, workload.Spectrum);
        var store = new FactorStore(pattern, limits.Safe, known);
        return new(pencil, workload, store, FactorPlan.ShiftsOf(factors, workload, known?.Shift));
    }

    private sealed class Few(FactorSolver whole, int factors) : PencilSolver
    {
        public override string Name => Format.Count(factors, "cholesky factor");

        public override ISpectrumProbe Probe(Pencil pencil, ZeroLevel zero, SolveMonitor monitor) =>
            whole.Probe(pencil, zero, monitor);

        public override ShiftedSystems Prepare(
            Pencil pencil,
            double[] shifts,
            Interval spectrum,
            SolveMonitor monitor
        ) => whole.PrepareFew(factors, pencil, new(shifts, spectrum));
    }
}
