using RationalPure.Core.Routes;
using RationalPure.Operators.Shifted;

namespace RationalPure.Operators.Sums;

/// <summary>x = Σ c_k·T_k(X)·b for series in one variable X, by t_k = 2·X·t_(k−1) − t_(k−2). The series share the t_k.</summary>
internal abstract class ChebyshevRunner(ChebyshevSum route) : RouteRunner
{
    protected ChebyshevSum Route => route;

    public sealed override Table<RouteResult> Run(
        Operand[] vectors,
        Goal goal,
        SolveStatistics statistics,
        SolveMonitor monitor
    )
    {
        var ledger = new ChebyshevLedger(route, vectors, goal, monitor.MaxIterations);
        statistics.HitIterationLimit |= ledger.IsCutShort;
        var sums = Recur(vectors, ledger, statistics, monitor);
        return new(sums.Functions, sums.Vectors, cell => new(sums[cell], ledger.BudgetOf(cell), ledger.SizeOf(cell)));
    }

    /// <summary>The sums, in rented vectors. The errors of the steps go into the ledger.</summary>
    protected abstract Table<double[]> Recur(
        Operand[] vectors,
        ChebyshevLedger ledger,
        SolveStatistics statistics,
        SolveMonitor monitor
    );
}
