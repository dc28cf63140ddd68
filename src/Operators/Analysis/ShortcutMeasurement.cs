using RationalPure.Core;
using RationalPure.Core.Planning;
using RationalPure.Operators.Direct;
using RationalPure.Operators.Pencils;
using RationalPure.Operators.Spectra;

namespace RationalPure.Operators.Analysis;

/// <summary>Takes the measurement that each <see cref="Shortcut"/> needs, on the matrix as it is stored.</summary>
internal sealed class ShortcutMeasurement(
    Interpretation stored,
    MatrixFacts facts,
    AnalysisSettings settings,
    SolveMonitor monitor
)
{
    /// <summary>Null if the shortcut does not serve this matrix.</summary>
    public Spectrum? Of(Shortcut shortcut) =>
        shortcut switch
        {
            Shortcut.GivenLowerEnd(var lower) => From(
                stored.Top(monitor),
                lower,
                Evidence.GivenInterval,
                new(SolverKind.Cg)
            ),
            Shortcut.OneFactor(var shift) => FromFactorIfDefinite(shift),
            _ when facts.DominantBounds is { Lower: var lower } => From(
                SpectrumTop.FromEntries(stored.Plain, monitor),
                lower,
                Evidence.Entries
            ),
            _ => FromProducts(),
        };

    private Spectrum From(SpectrumTop top, double lower, Evidence evidence, SolverPlan? solver = null)
    {
        var enclosure = new Interval(Math.Clamp(lower, 0, top.Bound / 2), top.Bound);
        return new(
            stored,
            stored.Plain,
            new(new(top.Seen, top.Seen), enclosure) { Evidence = evidence, Solver = solver }
        );
    }

    private Spectrum? FromProducts()
    {
        var ends = stored.Lanczos(LanczosEnds.UsualSlack, monitor);
        double bound = stored.Top(LanczosEnds.UsualSlack, monitor).Bound;
        return ends.ShowsIndefinite
            ? null
            : new(stored, stored.Plain, new(ends.Seen, new(0, bound)) { Evidence = Evidence.Products });
    }

    private Spectrum? FromFactorIfDefinite(double shift)
    {
        try
        {
            PencilChecks.RequirePlausibleDiagonal(stored.Plain.Matrix);
            return FromFactor(shift);
        }
        catch (ArgumentException fault) when (PencilChecks.IsIndefinite(fault))
        {
            // The estimate knows what else such a matrix may be taken for.
            return null;
        }
    }

    /// <summary>If the least eigenvalue needs a factor at all, that of A + shift·M finds the least λ + shift instead.</summary>
    private Spectrum? FromFactor(double shift)
    {
        var deflated = stored.Constants.Pencil;
        var zero = stored.LastBits(monitor);
        if (deflated.IsAllNull || (shift <= zero.Greatest && !deflated.NullSpace.IsEmpty))
        {
            return null;
        }

        var (finder, found) = stored.Solvers.SearchWithoutFactor(deflated, new(zero), monitor);
        var pattern = found is null ? stored.Solvers.Cholesky(monitor).Pattern(factors: 1, monitor) : null;
        if (pattern is null || Factorisation.Run(pattern, new(shift), pattern.NewEntries(), monitor) is not { } factor)
        {
            return null;
        }

        var pencil = deflated.Deflating(new(deflated.Space, []));
        var shifted = pencil.Plus(shift);
        var search = new EigenvalueSearch(new(shifted, zero.Top + shift));
        using var tester = new CgTester(shifted, factor.Solve, finder.Limits.Iterations);
        var least = LeastEigenvalue.Find(shifted, tester, search, finder.Limits, monitor)!;
        double rounding = shift > 0 ? search.Zero.Greatest : 0;
        if (!least.IsSettled || least.Bound <= 2 * rounding || least.Seen < shift - rounding)
        {
            return null;
        }

        // The shift hides eigenvalues just below 0. That does the result no harm, but where the estimate is cheap, or the
        // caller expects such eigenvalues, it is made after all.
        double lower = Math.Max(least.Bound - rounding - shift, facts.DominantBounds is null ? -shift : 0);
        if (lower < 0 && (facts.DenseCost is not null || settings.AllowsIndefinite))
        {
            return null;
        }

        var top = stored.Top(monitor);
        var seen = new Interval(Math.Clamp(least.Seen - shift, 0, top.Seen), top.Seen);
        var enclosure = new Interval(Math.Min(lower, top.Bound / 2), top.Bound);
        return new(
            stored,
            pencil,
            new(seen, enclosure)
            {
                Evidence = Evidence.Factor,
                Solver = finder,
                IsSettled = top.IsSettled,
            }
        )
        {
            Finder = finder,
            Factor = factor,
        };
    }
}
