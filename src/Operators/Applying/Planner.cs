using RationalPure.Core;
using RationalPure.Core.Numerics;
using RationalPure.Core.Routes;
using RationalPure.Operators.Analysis;

namespace RationalPure.Operators.Applying;

/// <summary>Makes a job's plans, asking the analysis for no more than each needs.</summary>
internal sealed class Planner(PencilAnalysis analysis, Job job)
{
    // If f grows this much between the Ritz values and the bounds beyond them, closer bounds are worth their cost.
    private const double WastedGrowth = 100;

    // A blurred eigenvalue 0 is worth finding if it moves f by this share of the tolerance.
    private const double NoticeableBlur = 0.01;

    private AnalysisSettings Settings => analysis.Settings;

    private bool MaySkipEstimate => analysis.Free.Mass.IsDiagonal && !Settings.MentionsNullSpace;

    /// <summary>A short polynomial, which needs no solver and no least eigenvalue. Null if there is none, or it saves little.</summary>
    public Plan? FromOutline(SolveMonitor monitor)
    {
        bool isSmall = analysis.Free.WholeSize <= ChebyshevPlanner.SmallSize;
        if (!MaySkipEstimate || isSmall || Settings.Solver is not null || job.ReadyPoles is not null)
        {
            return null;
        }

        // The diagonal lies inside the spectrum, and can rule a polynomial out before any product is spent.
        bool needsProducts = analysis.Free.IsStored && analysis.DominantBounds is null;
        if (
            needsProducts
            && !(analysis.Diagonal() is { } diagonal && HasRoute(PlanOn(diagonal, diagonal.Enclosure), monitor))
        )
        {
            return null;
        }

        var plan = analysis.Outline(monitor) is { } outline ? PlanOn(outline, outline.Enclosure) : null;
        return HasRoute(plan, monitor) ? plan : null;
    }

    /// <summary>Solves on the caller's lower end, where an estimate would cost as much as they do. Null if it would not.</summary>
    public Plan? FromClaim(SolveMonitor monitor)
    {
        bool usesPlainCg =
            Settings.Solver is CgSolver
            || (Settings.Solver is null && analysis.Free is { IsStored: false, OwnPreconditioners: null });
        if (
            !MaySkipEstimate
            || !analysis.Free.IsLarge
            || !usesPlainCg
            || Settings.Spectrum is not { Lower: > 0 } claimed
        )
        {
            return null;
        }

        var plan = Covering(analysis.Trusting(claimed.Lower, monitor), monitor);
        return plan.IsCovered && HasRoute(plan, monitor) ? plan : null;
    }

    /// <summary>Every route, on an estimate of the spectrum.</summary>
    /// <exception cref="ArgumentException">The matrix is indefinite, or a function is not finite on its spectrum.</exception>
    public Plan FromEstimate(SolveMonitor monitor)
    {
        var spectrum = analysis.Estimate(findsNullSpace: Settings.DropsNullSpace, monitor);
        if (
            !Settings.DropsNullSpace
            && spectrum.Blur > 0
            && OnAnyRank(job.Functions.Any(f => IsSteepAtZero(f, spectrum)))
        )
        {
            spectrum = analysis.Estimate(findsNullSpace: true, monitor);
        }

        return Covering(spectrum, monitor);
    }

    private static bool HasRoute(Plan? plan, SolveMonitor monitor) => plan?.FirstRoute(monitor) is not null;

    /// <summary>All ranks must take the same turn, even where f has other values on one of them.</summary>
    private bool OnAnyRank(bool condition) => analysis.Whole.Space.SumOverRanks(condition ? 1 : 0) > 0;

    private bool IsSteepAtZero(Func<double, double> f, Spectrum spectrum)
    {
        var placed = Placed(f, spectrum);
        double size = job.IsRelative
            ? Math.Max(Math.Abs(placed.AtZero), Math.Abs(placed.Shifted(spectrum.Seen.Upper / 2)))
            : 1;
        return !(placed.Blur <= NoticeableBlur * job.Tolerance * size);
    }

    /// <summary>The plan on an interval that holds the spectrum, and whatever the caller said holds it.</summary>
    private Plan Covering(Spectrum spectrum, SolveMonitor monitor)
    {
        if (job.ReadyPoles is not null)
        {
            return OnReadyFit(spectrum, Settings.Spectrum!.Value, monitor);
        }

        var functions = job.Functions.Select(f => Placed(f, spectrum).Shifted).ToArray();
        if (OnAnyRank(functions.Any(f => IsWasted(spectrum.Enclosure.Upper, spectrum.Seen, f))))
        {
            spectrum = analysis.WithUpperEnd(spectrum, LanczosEnds.TightSlack, monitor);
        }

        if (OnAnyRank(functions.Any(f => IsWasted(spectrum.Enclosure.Lower, spectrum.Seen, f))))
        {
            spectrum = analysis.WithTightLowerEnd(spectrum, monitor);
        }

        if (Settings.Spectrum is not { } claimed || spectrum.Reading.Shift > 0)
        {
            return PlanOn(spectrum, spectrum.Enclosure);
        }

        if (Spectrum.Escapes(spectrum.Seen, claimed))
        {
            string note = $"the spectrum reaches outside {claimed}, so the interval was widened";
            return PlanOn(spectrum with { Notes = [.. spectrum.Notes, note] }, spectrum.Enclosure.Hull(claimed));
        }

        // The caller's word stands where there is no estimate, and where f is not defined beyond it.
        spectrum = spectrum.IsSettled ? spectrum : spectrum.Believing(claimed);
        var (lower, upper) = spectrum.Enclosure.Hull(claimed);
        return PlanOn(
            spectrum,
            new(IsDefined(lower) ? lower : claimed.Lower, IsDefined(upper) ? upper : claimed.Upper)
        );

        bool IsDefined(double z) => functions.All(f => double.IsFinite(f(z)));
    }

    /// <summary>Whether f is far larger at this bound on the spectrum than on what has been seen of it, or not finite.</summary>
    private static bool IsWasted(double bound, Interval seen, Func<double, double> f)
    {
        const int Probes = 16;
        var points = Enumerable
            .Range(0, Probes + 1)
            .Select(k => seen.Lower + seen.Width * Math.Pow((double)k / Probes, 4));
        return !(Math.Abs(f(bound)) <= WastedGrowth * points.Max(z => Math.Abs(f(z))));
    }

    /// <summary>A fit's interval cannot be widened, so where a bound lies outside it, the Ritz values decide.</summary>
    private Plan OnReadyFit(Spectrum spectrum, Interval interval, SolveMonitor monitor)
    {
        if (spectrum.Enclosure.Upper > interval.Upper)
        {
            spectrum = analysis.WithUpperEnd(spectrum, LanczosEnds.UsualSlack, monitor);
        }

        if (spectrum.Enclosure.Lower < interval.Lower && interval.Lower < spectrum.Seen.Lower)
        {
            spectrum = analysis.WithTightLowerEnd(spectrum, monitor);
        }

        bool escapes = Spectrum.Escapes(spectrum.Seen, interval) && !spectrum.Pencil.IsAllNull;
        spectrum = spectrum.IsSettled || escapes ? spectrum : spectrum.Believing(interval);
        return PlanOn(spectrum with { IsSettled = !escapes }, interval);
    }

    /// <exception cref="ArgumentException">A function is not finite on the spectrum, or on an interval that no dense route can narrow.</exception>
    private Plan PlanOn(Spectrum spectrum, Interval interval)
    {
        var costs = CostsOf(spectrum);
        FunctionOnSpectrum[] functions = [.. job.Functions.Select(f => Placed(f, spectrum))];
        try
        {
            functions = Array.ConvertAll(functions, f => Profiled(f, spectrum, interval));
        }
        catch (ArgumentException) when (spectrum.Evidence != Evidence.Estimate || costs.Decomposition is not null)
        {
            // The eigenvalues themselves may yet miss the place where f is not finite. Without profiles the plan has only
            // the dense route, or none if it is provisional, so that the full plan follows.
        }

        if (OnAnyRank(functions[0].Profile is null))
        {
            functions = Array.ConvertAll(functions, f => f with { Profile = null });
        }

        return new(analysis, job, spectrum, interval, functions, costs);
    }

    private FunctionOnSpectrum Profiled(FunctionOnSpectrum f, Spectrum spectrum, Interval interval)
    {
        if (Settings.DropsNullSpace && spectrum.MayHideZeros && f.Unshifted(0) != 0)
        {
            throw NullSpaceRefusals.NotFound(spectrum);
        }

        var profile = ProfileOf(f, interval);
        double roundingOfShift = Simd.Epsilon * Math.Max(f.Shift, interval.Upper);
        return f with { Profile = profile, ErrorOfShift = f.Shift > 0 ? profile.ChangeOver(roundingOfShift) : 0 };
    }

    /// <summary>A refusal must speak of the caller's z, not of the shifted one.</summary>
    private static FunctionProfile ProfileOf(FunctionOnSpectrum f, Interval interval)
    {
        try
        {
            return new(f.Shifted, interval);
        }
        catch (ArgumentException fault) when (f.Shift > 0)
        {
            string ends = new Interval(interval.Lower - f.Shift, interval.Upper - f.Shift).ToShortString();
            throw new ArgumentException(
                $"f cannot be fitted on {ends}, which holds the spectrum: above {DenseSpectrum.MostSize} unknowns it must be finite between the eigenvalues too.",
                fault
            );
        }
    }

    /// <summary>f with the value that it takes on the null space, if there may be one.</summary>
    /// <exception cref="ArgumentException">There is a null space, and no such value.</exception>
    private FunctionOnSpectrum Placed(Func<double, double> f, Spectrum spectrum)
    {
        double shift = spectrum.Reading.Shift;
        bool reachesZero = spectrum.MayHideZeros && spectrum.Reading.Kind != ReadingKind.Indefinite;
        if (!reachesZero && spectrum.Pencil.NullSpace.IsEmpty)
        {
            return new(f, shift) { AtZero = Settings.DropsNullSpace ? 0 : double.NaN };
        }

        var placed = FunctionOnSpectrum.OnSingular(f, spectrum.Enclosure.Upper, reachesZero) with { Shift = shift };
        placed = reachesZero ? placed.Blurred(spectrum.Blur) : placed;
        if (Settings.DropsNullSpace)
        {
            return placed with { AtZero = 0, ErrorAtZero = 0 };
        }

        if (job.ReadyPoles is not null && Settings.Spectrum is { Lower: > 0 } && !spectrum.Pencil.NullSpace.IsEmpty)
        {
            throw NullSpaceRefusals.OutsideFit();
        }

        // An outline reaches 0 only for want of a better bound.
        bool isSingular = spectrum.Evidence == Evidence.Estimate;
        return isSingular && !double.IsFinite(placed.AtZero) ? throw NullSpaceRefusals.NoValue(placed.AtZero) : placed;
    }

    private RouteCosts CostsOf(Spectrum spectrum)
    {
        // Beyond any other route's cost.
        const double LastResort = 1e30;
        var (pencil, (lower, upper)) = (spectrum.Pencil, spectrum.Enclosure);
        var solver = spectrum.Solver;

        // Only solves can confirm a claim, and a caller who chose a solver wants it used.
        bool hasProducts = pencil.Mass.IsDiagonal && spectrum.Evidence != Evidence.Claim;
        double? dense =
            spectrum.Evidence == Evidence.Estimate && job.ReadyPoles is null ? DenseSpectrum.CostOf(pencil) : null;
        return new(
            Product: hasProducts ? pencil.ProductCost : null,
            Solve: solver is null ? null : shift => solver.SolveCost(pencil, (upper + shift) / (lower + shift)),
            Decomposition: dense + (Settings.Solver is null ? 0 : LastResort)
        )
        {
            SolvesAtOnce = solver?.SolvesAtOnce ?? 1,
            Unknowns = Settings.Solver is null ? pencil.WholeSize : null,
        };
    }
}
