namespace RationalPure.Operators.Shifted;

/// <summary>
/// Holds a caller's <see cref="IShiftedSolver"/> to its contract, and keeps the library's side of it.
/// </summary>
internal static class PreparedSolves
{
    public static Action<double[], double[]>[] From(
        IShiftedSolver solver,
        Pencil pencil,
        double[] shifts,
        CancellationToken cancellation
    )
    {
        var solves = solver.Prepare(pencil.Matrix, pencil.Mass, [.. shifts], cancellation);
        return solves?.Count == shifts.Length
            ? [.. solves.Select(Guard)]
            : throw new ArgumentException(
                $"The solver prepared {solves?.Count ?? 0} solves for {shifts.Length} shifts.",
                nameof(solver)
            );
    }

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
}
