using RationalPure.Core.Numerics;
using RationalPure.Core.Routes;
using RationalPure.Operators.Pencils;
using RationalPure.Operators.Shifted;

namespace RationalPure.Operators.Sums;

/// <summary>Chebyshev series in X = scale·(A + shift·M)⁻¹·M + offset: one pole, repeated, so that nothing cancels.</summary>
internal sealed class ResolventRunner(ChebyshevSum route, ShiftedSystems systems) : ChebyshevRunner(route)
{
    private readonly Pencil pencil = systems.Pencil;

    public override string Name => "one repeated pole";

    protected override Table<double[]> Recur(
        Operand[] vectors,
        ChebyshevLedger ledger,
        SolveStatistics statistics,
        SolveMonitor monitor
    )
    {
        var space = pencil.Space;
        var sums = new Table<double[]>(Route.Series.Count, vectors.Length, _ => space.RentZeros());
        double[][] current = Array.ConvertAll(vectors, b => space.RentCopy(b.Primal));
        double[][] previous = Array.ConvertAll(vectors, _ => space.RentZeros());
        int[] active = [.. Enumerable.Range(0, vectors.Length).Where(v => vectors[v].Norm > 0)];
        AddTerm(0);
        for (int k = 1; k <= ledger.Degree; k++)
        {
            ledger.Report(k, monitor);
            Step(k);
            (current, previous) = (previous, current);
            AddTerm(k);
        }

        space.Return([.. current, .. previous]);
        return sums;

        // previous = factor·X·current − previous.
        void Step(int k)
        {
            double factor = k == 1 ? 1 : 2;
            double weight = factor * Route.Variable.Scale;
            double allowed = ledger.AllowedAt(k) / weight;
            var solves = Array.ConvertAll(active, v =>
            {
                Simd.Scale(-1, previous[v]);
                space.Combine(previous[v], factor * Route.Variable.Offset, current[v], previous[v]);
                double[] load = pencil.Mass.RentProduct(current[v]) ?? space.RentCopy(current[v]);
                return new ShiftedSolve[] { new(0, load, [new(previous[v], weight)], _ => allowed * vectors[v].Norm) };
            });
            systems.Solve(solves, statistics, monitor.Quiet);
            for (int i = 0; i < active.Length; i++)
            {
                var solve = solves[i][0];
                ledger.Charge(active[i], k, weight * solve.ResidualError, weight * solve.RoundingError);
                space.Return(solve.Load);

                // The null space lies outside the interval, where the recurrence would magnify its rounding.
                pencil.NullSpace.RemoveWholly(previous[active[i]], isLoad: false);
            }
        }

        void AddTerm(int k)
        {
            foreach (var cell in sums.Cells)
            {
                space.Combine(sums[cell], ledger.Coefficient(cell.Function, k), current[cell.Vector], sums[cell]);
            }
        }
    }
}
