using RationalPure.Core.Numerics;
using RationalPure.Core.Routes;

namespace RationalPure.Core.Planning;

/// <summary>Turns a job and the facts of its matrix into a <see cref="Planning.Plan"/>, or names what to measure first.</summary>
internal static class Planner
{
    // If f grows this much between the Ritz values and the bounds beyond them, closer bounds are worth their cost.
    private const double WastedGrowth = 100;

    // An uncertain eigenvalue 0 is worth finding if it moves f by this share of the tolerance.
    private const double NoticeableShare = 0.01;

    // A shift within this share of a singular matrix's greatest eigenvalue would leave it singular.
    private const double LeastShareOfTop = 250 * Simd.Epsilon;

    // An iteration pays only the logarithm of its share of the tolerance, so the fit takes most. A caller who brings a solver
    // or asks for factors mostly has exact solves, which need next to none. The default may yet iterate for some workloads.
    private const double FitShareBesideFactor = 0.99;

    /// <summary>The next measurement that is worth its cost for this job; null once the bounds will do.</summary>
    /// <exception cref="ArgumentException">The matrix is singular, and a function has no value at 0.</exception>
    public static SpectrumRefinement? WhatToMeasure(Job job, MatrixFacts matrix, SpectrumBounds bounds)
    {
        if (bounds.Evidence is not (Evidence.Estimate or Evidence.GivenInterval))
        {
            return null;
        }

        FunctionOnSpectrum[] functions = [.. job.Functions.Select(f => Placement.AtZero(f, job, matrix, bounds))];
        var (seen, (lower, upper)) = (bounds.Seen, bounds.Enclosure);
        List<SpectrumRefinement> wanted = [];
        WantIf(
            bounds.ZeroUncertainty > 0 && functions.Any(f => IsSteepAtZero(f, job, bounds)),
            SpectrumRefinement.NullSpace
        );
        if (job.ReadyPoles is null)
        {
            WantIf(functions.Any(f => IsWasted(upper, seen, f.Lifted)), SpectrumRefinement.TightUpperEnd);
            WantIf(functions.Any(f => IsWasted(lower, seen, f.Lifted)), SpectrumRefinement.TightLowerEnd);
        }
        else
        {
            // A ready fit's interval cannot be widened, so where a bound lies outside it, the Ritz values must decide.
            var ofFit = matrix.GivenInterval!.Value;
            WantIf(upper > ofFit.Upper, SpectrumRefinement.UpperEnd);
            WantIf(lower < ofFit.Lower && ofFit.Lower < seen.Lower, SpectrumRefinement.TightLowerEnd);
        }

        return wanted.Count > 0 ? wanted[0] : null;

        void WantIf(bool isWorthwhile, SpectrumRefinement refinement)
        {
            if (isWorthwhile && !bounds.Refinements.Contains(refinement))
            {
                wanted.Add(refinement);
            }
        }
    }

    /// <summary>The plan on the measured bounds. Where those come from a <see cref="Shortcut.OneFactor"/>, give its form.</summary>
    /// <exception cref="ArgumentException">A function is not finite on the spectrum, or on an interval that no other plan or route can narrow.</exception>
    public static Plan Plan(Job job, MatrixFacts matrix, SpectrumBounds measured, ShiftedForm? form = null)
    {
        FunctionOnSpectrum[] functions = [.. job.Functions.Select(f => Placement.AtZero(f, job, matrix, measured))];
        var (bounds, interval) = job.ReadyPoles is null
            ? Covering(functions, matrix, measured)
            : OnReadyFit(matrix, measured);
        var costs = CostsOf(job, matrix, bounds);
        var placements = Array.ConvertAll(functions, f => Placement.On(interval, f, matrix, bounds));

        // The eigenvalues themselves may miss the place where f is not finite: in the dense route, or in the next plan.
        var fault = placements.Select(placement => placement.Fault).FirstOrDefault(own => own is not null);
        if (fault is not null && bounds.Evidence == Evidence.Estimate && costs.Decomposition is null)
        {
            throw fault;
        }

        var (lower, upper) = bounds.Enclosure;
        bool hasForm =
            fault is null && form is not null && (lower >= 0 || form.HoldsBelowZero(job.Functions[0], lower, upper));
        form = hasForm ? form : null;
        var exact = job.ReadyPoles is { } ready ? new(ready) : form?.AsPole(placements[0].Function.Profile!);
        var request = new RouteRequest([], job.Tolerance, job.IsRelative, costs)
        {
            FitShare = matrix.Chosen is SolverKind.Cholesky or SolverKind.Supplied
                ? FitShareBesideFactor
                : RouteRequest.UsualFitShare,
            PrefersPoles = job.PrefersPoles,
            LeastShift = lower > 0 ? 0 : LeastShareOfTop * upper,
            ExactPoles = exact,
            MayApproximate = exact is null && lower >= 0,
        };
        var plan = new Plan(bounds, interval, [], request) { Form = form }.With(
            Array.ConvertAll(placements, own => own.Function)
        );
        return fault is null ? plan : plan.WithoutProfiles;
    }

    private static bool IsSteepAtZero(FunctionOnSpectrum f, Job job, SpectrumBounds bounds)
    {
        double size = job.IsRelative ? Math.Max(Math.Abs(f.AtZero), Math.Abs(f.Lifted(bounds.Seen.Upper / 2))) : 1;
        return !(f.ErrorOfZeros <= NoticeableShare * job.Tolerance * size);
    }

    /// <summary>Whether f is far larger at this bound on the spectrum than on what has been seen of it, or not finite.</summary>
    private static bool IsWasted(double bound, Interval seen, Func<double, double> f) =>
        !(Math.Abs(f(bound)) <= WastedGrowth * seen.Graded(steps: 16, power: 4).Max(z => Math.Abs(f(z))));

    /// <summary>An interval that holds the spectrum, and whatever the caller said holds it.</summary>
    private static (SpectrumBounds, Interval) Covering(
        FunctionOnSpectrum[] functions,
        MatrixFacts matrix,
        SpectrumBounds bounds
    )
    {
        bool ignoresGiven = bounds.Lift > 0 || bounds.Evidence is Evidence.Entries or Evidence.Products;
        if (matrix.GivenInterval is not { } given || ignoresGiven)
        {
            return (bounds, bounds.Enclosure with { Lower = Math.Max(0, bounds.Enclosure.Lower) });
        }

        if (SpectrumBounds.Escapes(bounds.Seen, given))
        {
            string note = $"the spectrum reaches outside {given}, so the interval was widened";
            return (bounds with { Notes = [.. bounds.Notes, note] }, bounds.Enclosure.Hull(given));
        }

        // The caller's ends stand where f is not defined beyond them.
        var settled = bounds.OrElse(given);
        var (lower, upper) = settled.Enclosure.Hull(given);
        return (settled, new(IsDefined(lower) ? lower : given.Lower, IsDefined(upper) ? upper : given.Upper));

        bool IsDefined(double z) => functions.All(f => double.IsFinite(f.Lifted(z)));
    }

    /// <summary>A ready fit's own interval, which counts as holding the spectrum unless a Ritz value lies outside it.</summary>
    private static (SpectrumBounds, Interval) OnReadyFit(MatrixFacts matrix, SpectrumBounds bounds)
    {
        var interval = matrix.GivenInterval!.Value;
        bool escapes = SpectrumBounds.Escapes(bounds.Seen, interval) && bounds.Nullity < matrix.Size.Unknowns;
        return (escapes ? bounds with { IsSettled = false } : bounds.OrElse(interval), interval);
    }

    private static RouteCosts CostsOf(Job job, MatrixFacts matrix, SpectrumBounds bounds)
    {
        var (size, solver, (lower, upper)) = (matrix.Size, bounds.Solver, bounds.Enclosure);

        // Only solves can confirm the caller's lower end.
        bool hasProducts = size.HasDiagonalMass && bounds.Evidence != Evidence.GivenInterval;
        return new(
            Product: hasProducts ? size.Product : null,
            Solve: solver is null ? null : shift => solver.SolveCost(size, (upper + shift) / (lower + shift)),
            Decomposition: bounds.Evidence == Evidence.Estimate && job.ReadyPoles is null ? matrix.DenseCost : null
        )
        {
            SolvesAtOnce = solver?.SolvesAtOnce(size) ?? 1,
            Unknowns = size.Unknowns,
            IsSolverChosen = matrix.Chosen is not null,
        };
    }
}
