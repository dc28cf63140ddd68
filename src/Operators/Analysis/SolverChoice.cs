using System.Diagnostics;
using RationalPure.Core;
using RationalPure.Operators.Direct;
using RationalPure.Operators.Multigrid;
using RationalPure.Operators.Shifted;

namespace RationalPure.Operators.Analysis;

/// <summary>
/// Picks the solver for a pencil. Each candidate is tried on the least eigenvalue, and the first that finds it is kept.
/// Its owner lets one thread in at a time.
/// </summary>
internal sealed class SolverChoice(Pencil pencil, AnalysisSettings settings)
{
    // Below this size either takes a few milliseconds, and CG needs no set-up.
    private const int TinyForMultigrid = 2000;

    // A factorisation of this many multiplications takes about a millisecond.
    private const double TrivialWork = 3e6;

    // The most that is spent on each factor where nothing else works: about a second, and 160 MB.
    private const double MostWork = 3e9;
    private const double MostEntries = 2e7;

    // An operator of this size can be written out and factored in a moment.
    private const int DenseSize = 600;

    // Iterations that are cheaper than a factorisation, or than having a caller's solver prepare one more shift.
    private const int FewIterations = 500;

    // A solve by a factor costs this many products for its true residual, and the second for each entry of the factor.
    private const double ResidualProducts = 10;
    private const double CostPerEntry = 4;

    private LanePool? multigrid;

    /// <summary>Above this condition number multigrid, set-up included, is faster than multi-shift CG.</summary>
    private double WorstConditionForCg => pencil.Space.Size < TinyForMultigrid ? 300 : 25;

    private bool IsCallersOwn => settings.Solver is not (null or CgSolver or MultigridSolver);

    private bool IsTiny => pencil.Space is { IsDistributed: false, Size: <= DenseSize };

    public LanePool Multigrid(SolveMonitor monitor) => multigrid ??= MultigridSolver.Build(pencil, monitor);

    /// <summary>The solver for the shifted systems, once this one has found the spectrum.</summary>
    public PencilSolver SolverAfter(PencilSolver finder) => IsCallersOwn ? Named(settings.Solver!) : finder;

    /// <param name="deflated">The pencil, with the null space that is known by now.</param>
    /// <param name="search">How to look.</param>
    /// <param name="lastFinder">A solver that has done well on this pencil before.</param>
    /// <param name="monitor">When to give up.</param>
    /// <exception cref="ArgumentException">The matrix is indefinite.</exception>
    public (PencilSolver Finder, LeastEigenvalue Least) FindLeast(
        Pencil deflated,
        EigenvalueSearch search,
        PencilSolver? lastFinder,
        SolveMonitor monitor
    )
    {
        foreach (var candidate in Candidates(monitor).Prepend(lastFinder).OfType<PencilSolver>())
        {
            try
            {
                if (
                    LeastEigenvalue.Find(deflated, candidate, search, monitor.Begin("finding the spectrum")) is
                    { } least
                )
                {
                    return (candidate, least);
                }
            }
            catch (ArgumentException fault)
                when (!IsCallersOwn && Refusal.Of(fault)?.Cause == RefusalCause.FactorTooLarge)
            {
                // The next candidate needs no factor.
            }
        }

        throw new UnreachableException("The last candidate never gives up.");
    }

    private static SeparateSolver Named(IShiftedSolver solver)
    {
        const string Suffix = "Solver";
        string name = solver.GetType().Name;
        bool hasSuffix = name.Length > Suffix.Length && name.EndsWith(Suffix, StringComparison.Ordinal);
        return new(hasSuffix ? name[..^Suffix.Length].ToLowerInvariant() : name, solver);
    }

    private IEnumerable<PencilSolver> Candidates(SolveMonitor monitor)
    {
        bool mayChoose = settings.Solver is null || IsCallersOwn;
        var first =
            settings.Solver is MultigridSolver || (mayChoose && pencil.IsStored)
                ? CandidatesForStored(mayChoose, monitor)
                : CandidatesForMatrixFree(monitor);
        return first.Append(IsCallersOwn ? Named(settings.Solver!) : Iterative(int.MaxValue));
    }

    private IEnumerable<PencilSolver> CandidatesForStored(bool mayChoose, SolveMonitor monitor)
    {
        if (mayChoose && pencil.Mass.IsDiagonal)
        {
            yield return new MultiShiftSolver { WorstCondition = WorstConditionForCg, Patience = FewIterations };
        }

        if (mayChoose && !pencil.IsLarge && EnvelopeCholesky.Cost(pencil.Entries(monitor)).Work <= TrivialWork)
        {
            yield return Envelope(monitor);
        }

        yield return new MultigridPencilSolver(Multigrid(monitor));

        // A graph without locality has a dense factor, but is mostly well conditioned beside its null space.
        yield return Iterative(FewIterations);
        if (IsCallersOwn)
        {
            yield break;
        }

        if (settings.SparseDirect is { } sparseDirect)
        {
            yield return Named(sparseDirect);
        }

        if (EnvelopeCholesky.Cost(pencil.Entries(monitor)) is { Work: <= MostWork, Entries: <= MostEntries })
        {
            yield return Envelope(monitor);
        }
    }

    private IEnumerable<PencilSolver> CandidatesForMatrixFree(SolveMonitor monitor)
    {
        if (IsTiny)
        {
            // Rounding can make CG take hundreds of times as many iterations as there are unknowns.
            yield return Iterative(10 * pencil.Space.Size + 100);
            yield return Envelope(monitor);
        }
        else if (IsCallersOwn)
        {
            yield return Iterative(FewIterations);
        }
    }

    private SeparateSolver Envelope(SolveMonitor monitor)
    {
        var entries = pencil.Entries(monitor);
        return new("banded cholesky", new EnvelopeSolver(entries, pencil.Space))
        {
            ProductsPerSolve =
                ResidualProducts + CostPerEntry * EnvelopeCholesky.Cost(entries).Entries / pencil.ProductCost,
        };
    }

    private PencilSolver Iterative(int patience) =>
        pencil.Mass.IsDiagonal
            ? new MultiShiftSolver { Patience = patience }
            : new SeparateSolver("cg", null) { Patience = patience };
}
