using RationalPure.Core;
using RationalPure.Core.Numerics;

namespace RationalPure.Operators.Shifted;

/// <summary>Conjugate gradients for each shift on its own, preconditioned by a <paramref name="solver"/> or by the diagonal.</summary>
/// <param name="name">What to tell the user.</param>
/// <param name="solver">Prepares a preconditioner for each shift.</param>
internal sealed class SeparateSolver(string name, IShiftedSolver? solver) : PencilSolver
{
    // Beside a null space, a factorisation with a shift this far below the spectrum is as good as one with none.
    private const double HarmlessShift = 1e-4;

    // A factorisation's own rounding can make a semidefinite matrix seem this indefinite, beside its greatest eigenvalue.
    private const double FactorRounding = 4096 * Simd.Epsilon;

    // It mostly survives a shift of this many zero levels.
    private const double UsualLevels = 16;

    private Action<double[], double[]>? ofProbe;

    public override string Name => name;

    /// <summary>The products that one prepared solve is taken to cost, with its true residual.</summary>
    public double ProductsPerSolve { get; init; } = 100;

    public override double SolveCost(Pencil pencil, double condition) =>
        solver is null ? base.SolveCost(pencil, condition) : ProductsPerSolve * pencil.ProductCost;

    public override ISpectrumProbe Probe(Pencil pencil, ZeroLevel zero, SolveMonitor monitor)
    {
        if (solver is null)
        {
            return new CgProbe(pencil, pencil.Jacobi(0), Patience);
        }

        double safeShift = 4 * zero.Greatest + FactorRounding * zero.Top;
        ofProbe ??= Preconditioners(pencil, [UsualLevels * zero.Typical], safeShift, monitor)[0];
        return new CgProbe(pencil, ofProbe, Patience);
    }

    public override ShiftedSystems Prepare(Pencil pencil, double[] shifts, Interval spectrum, SolveMonitor monitor)
    {
        if (solver is null)
        {
            return new SeparateSystems(pencil, shifts, spectrum);
        }

        double leastShift = pencil.NullSpace.IsEmpty ? 0 : HarmlessShift * spectrum.Lower;
        double safeShift = (pencil.NullSpace.IsEmpty ? 0 : spectrum.Lower) + FactorRounding * spectrum.Upper;
        double[] raised = Array.ConvertAll(shifts, shift => Math.Max(shift, leastShift));
        return new SeparateSystems(pencil, shifts, spectrum, Preconditioners(pencil, raised, safeShift, monitor));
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

    /// <summary>A preconditioner may have any shift, so where rounding stops a factorisation, it takes the safe one.</summary>
    private Action<double[], double[]>[] Preconditioners(
        Pencil pencil,
        double[] shifts,
        double safeShift,
        SolveMonitor monitor
    )
    {
        monitor.Begin($"preparing {name}");
        try
        {
            return Prepared(shifts);
        }
        catch (ArgumentException fault) when (PencilChecks.IsIndefinite(fault))
        {
            return Prepared(Array.ConvertAll(shifts, shift => Math.Max(shift, safeShift)));
        }

        Action<double[], double[]>[] Prepared(double[] asked)
        {
            var solves = solver!.Prepare(pencil.Matrix, pencil.Mass.Operator, [.. asked], monitor.Cancellation);
            return solves?.Count == asked.Length
                ? [.. solves.Select(Guard)]
                : throw new ArgumentException(
                    $"The solver prepared {solves?.Count ?? 0} solves for {asked.Length} shifts."
                );
        }
    }
}
