using RationalPure.Core;
using RationalPure.Core.Planning;
using RationalPure.Operators.Pencils;
using RationalPure.Operators.Spectra;

namespace RationalPure.Operators.Solvers;

/// <summary>Conjugate gradients for each shift on its own, preconditioned by a solver that the caller wrote.</summary>
internal sealed class SuppliedSolver(IShiftedSolver solver) : PencilSolver
{
    private const string Suffix = "Solver";

    private readonly Once<Action<double[], double[]>> ofSearch = new();

    public override string Name =>
        solver.GetType().Name is var name
        && name.Length > Suffix.Length
        && name.EndsWith(Suffix, StringComparison.Ordinal)
            ? name[..^Suffix.Length].ToLowerInvariant()
            : solver.GetType().Name;

    public override IEigenvalueTester Tester(
        Pencil pencil,
        ZeroLevel zero,
        SearchLimits limits,
        SolveMonitor monitor
    ) =>
        new CgTester(
            pencil,
            ofSearch.Get(() => Inverses(pencil, [0], FactorShifts.ForSearch(zero), monitor)[0]),
            limits.Iterations
        );

    protected override Action<double[], double[]>[] Inverses(
        Pencil pencil,
        double[] shifts,
        Interval spectrum,
        SolveMonitor monitor
    ) => Inverses(pencil, shifts, FactorShifts.For(pencil, spectrum), monitor);

    /// <summary>Keeps the library's side of the contract of <see cref="IShiftedSolver"/>.</summary>
    private static Action<double[], double[]> Guard(Action<double[], double[]> solve)
    {
        var turn = new Lock();
        return (b, x) =>
        {
            Array.Clear(x);
            lock (turn)
            {
                solve(b, x);
            }
        };
    }

    private Action<double[], double[]>[] Inverses(
        Pencil pencil,
        double[] shifts,
        FactorShifts limits,
        SolveMonitor monitor
    )
    {
        monitor.Begin($"preparing {Name}");
        try
        {
            return Prepared(limits.Least);
        }
        catch (ArgumentException fault) when (PencilChecks.IsIndefinite(fault))
        {
            return Prepared(limits.Safe);
        }

        Action<double[], double[]>[] Prepared(double leastShift)
        {
            double[] asked = Array.ConvertAll(shifts, shift => Math.Max(shift, leastShift));
            var solves = solver.Prepare(pencil.Matrix, pencil.Mass.Operator, [.. asked], monitor.Cancellation);
            return solves?.Count == asked.Length
                ? [.. solves.Select(Guard)]
                : throw new ArgumentException(
                    $"The solver prepared {solves?.Count ?? 0} solves for {asked.Length} shifts."
                );
        }
    }
}
