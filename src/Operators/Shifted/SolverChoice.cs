using System.Diagnostics;
using RationalPure.Core;
using RationalPure.Operators.Direct;
using RationalPure.Operators.Krylov;
using RationalPure.Operators.Multigrid;

namespace RationalPure.Operators.Shifted;

/// <summary>Picks the solver for a pencil. Each candidate is tried on the spectrum, and the first that finds it is kept.</summary>
/// <param name="pencil">The pencil.</param>
/// <param name="chosen">The caller's solver; null for the automatic choice.</param>
/// <param name="sparseDirect">A factorisation from another package, for where multigrid is a poor fit.</param>
internal sealed class SolverChoice(Pencil pencil, IShiftedSolver? chosen, IShiftedSolver? sparseDirect)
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

    // Iterations that are cheaper than having a caller's solver prepare one more shift.
    private const int FewIterations = 500;

    private PencilSolver? kept;
    private LanePool? multigrid;

    /// <summary>Above this condition number multigrid, set-up included, is faster than multi-shift CG.</summary>
    public double WorstConditionForCg => pencil.Space.Size < TinyForMultigrid ? 300 : 25;

    private bool IsCallersOwn => chosen is not (null or CgSolver or MultigridSolver);

    private bool IsTiny => pencil.Space is { IsDistributed: false, Size: <= DenseSize };

    public LanePool Multigrid(Watch watch) => multigrid ??= MultigridSolver.Build(pencil, watch);

    public (PencilSolver Solver, SpectrumEnd Bottom) FindBottom(BottomSearch search, Watch watch)
    {
        foreach (var candidate in Candidates(watch).Prepend(kept).OfType<PencilSolver>())
        {
            try
            {
                if (candidate.FindBottom(search, watch.Begin("finding the spectrum")) is { } bottom)
                {
                    kept = candidate;
                    return (IsCallersOwn ? CallersOwn() : candidate, bottom);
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

    private IEnumerable<PencilSolver> Candidates(Watch watch)
    {
        bool mayChoose = chosen is null || IsCallersOwn;
        if (chosen is MultigridSolver || (mayChoose && pencil.IsStored))
        {
            if (mayChoose && pencil.Mass is null)
            {
                yield return new MultiShiftSolver(pencil, WorstConditionForCg);
            }

            var (entries, work) = pencil.IsStored ? EnvelopeCholesky.Cost(pencil.Entries(watch)) : default;
            if (mayChoose && work <= TrivialWork && !pencil.IsLarge)
            {
                yield return Envelope(watch);
            }

            yield return new LaneSolver(pencil, Multigrid(watch));
            if (!IsCallersOwn && sparseDirect is not null)
            {
                yield return new SeparateSolver(pencil, NameOf(sparseDirect), sparseDirect);
            }

            if (!IsCallersOwn && work <= MostWork && entries <= MostEntries)
            {
                yield return Envelope(watch);
            }
        }
        else if (IsTiny || IsCallersOwn)
        {
            // Rounding can make CG take hundreds of times as many iterations as there are unknowns.
            yield return Iterative(IsTiny ? 10 * pencil.Space.Size + 100 : FewIterations);
            if (IsTiny)
            {
                yield return Envelope(watch);
            }
        }

        yield return IsCallersOwn ? CallersOwn() : Iterative(int.MaxValue);
    }

    private static string NameOf(IShiftedSolver solver) =>
        solver.GetType().Name is var name && name.EndsWith("Solver", StringComparison.Ordinal) && name.Length > 6
            ? name[..^6].ToLowerInvariant()
            : name;

    private SeparateSolver CallersOwn() => new(pencil, NameOf(chosen!), chosen);

    private SeparateSolver Envelope(Watch watch) =>
        new(pencil, "banded cholesky", new EnvelopeSolver(pencil.Entries(watch)));

    private PencilSolver Iterative(int patience) =>
        pencil.Mass is null
            ? new MultiShiftSolver(pencil, patience: patience)
            : new SeparateSolver(pencil, "cg", null, patience);
}
