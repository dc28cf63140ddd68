using RationalPure.Core;

namespace RationalPure.Operators.Shifted;

/// <summary>Conjugate gradients for each shift on its own, preconditioned by a <paramref name="solver"/> or by the diagonal.</summary>
/// <param name="name">What to tell the user.</param>
/// <param name="solver">Prepares a preconditioner for each shift.</param>
internal sealed class SeparateSolver(string name, IShiftedSolver? solver) : PencilSolver
{
    // What one prepared solve is taken to cost, with its true residual.
    private const double ProductsPerSolve = 100;

    private Action<double[], double[]>? ofProbe;

    public override string Name => name;

    public override double SolveCost(Pencil pencil, double condition) =>
        solver is null ? base.SolveCost(pencil, condition) : ProductsPerSolve * pencil.ProductCost;

    public override ISpectrumProbe Probe(Pencil pencil, ZeroLevel zero, SolveMonitor monitor)
    {
        if (solver is null)
        {
            return new CgProbe(pencil, pencil.Jacobi(0), Patience);
        }

        ofProbe ??= Preconditioners(pencil, [0], FactorShifts.ForProbe(zero), monitor)[0];
        return new CgProbe(pencil, ofProbe, Patience);
    }

    public override ShiftedSystems Prepare(Pencil pencil, double[] shifts, Interval spectrum, SolveMonitor monitor)
    {
        if (solver is null)
        {
            return new SeparateSystems(pencil, shifts, spectrum);
        }

        var preconditioners = Preconditioners(pencil, shifts, FactorShifts.For(pencil, spectrum), monitor);
        return SeparateSystems.Under(preconditioners, pencil, shifts, spectrum);
    }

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

    private Action<double[], double[]>[] Preconditioners(
        Pencil pencil,
        double[] shifts,
        FactorShifts limits,
        SolveMonitor monitor
    )
    {
        monitor.Begin($"preparing {name}");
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
            var solves = solver!.Prepare(pencil.Matrix, pencil.Mass.Operator, [.. asked], monitor.Cancellation);
            return solves?.Count == asked.Length
                ? [.. solves.Select(Guard)]
                : throw new ArgumentException(
                    $"The solver prepared {solves?.Count ?? 0} solves for {asked.Length} shifts."
                );
        }
    }
}
