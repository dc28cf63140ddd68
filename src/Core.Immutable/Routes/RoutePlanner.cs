using RationalPure.Core.Numerics;

namespace RationalPure.Core.Routes;

/// <summary>Lists the routes that a request allows. <see cref="RouteQueue"/> takes the preferred ones in this order, and then the rest by their costs.</summary>
internal static class RoutePlanner
{
    // What planning takes, as multiplications of the same time. A fit that fails takes ten times as long as one that works.
    private const double SeriesCost = 1e6;
    public const double FitCost = 1e7;
    private const double DoubtfulFitCost = 5e7;

    // The degrees up to which series are computed at first, and then if that was not enough.
    private const int ShortPolynomial = 4096;
    private const int LongPolynomial = 65_536;
    private const int ShortResolvent = 160;
    private const int LongResolvent = 4096;

    // An absolute fit serves a relative tolerance if the result is at least this share of f's typical size times ‖b‖.
    private const double UsualResult = 1.0 / 20;
    private const double ShortResult = 1.0 / 20_000;

    // A dense decomposition moves the eigenvalues by about the first of these, and rounds its sum by the second.
    private const double EigenvalueRounding = 4 * Simd.Epsilon;
    private const double DenseRounding = 64 * Simd.Epsilon;

    public static RouteQueue Queue(RouteRequest request) => new(Candidates(request), request.Aim);

    /// <summary>The one route of a ready fit, which is taken as exact.</summary>
    public static RouteQueue QueueOfReady(Expansion poles) =>
        new([new Candidate(0, _ => new PoleSum([new(poles)]) { Error = 0, Cost = 0 })], aim: 0);

    private static IEnumerable<Candidate> Candidates(RouteRequest request)
    {
        var costs = request.Costs;
        bool isSingle = request.Functions.Count <= 1;
        if (costs.Decomposition is { } cost && isSingle)
        {
            yield return new(cost, _ => Dense(request, cost))
            {
                IsDense = true,
                IsPreferred = request.Blur > request.Tolerance,
            };
        }

        if (request.Functions.Count == 0)
        {
            yield break;
        }

        if (costs is { Product: not null, Unknowns: > ChebyshevPlanner.SmallSize })
        {
            yield return new(0, _ => ChebyshevPlanner.StandIn(request)) { IsPreferred = request.PrefersPoles };
        }

        if (costs.Solve is not { } solve)
        {
            yield break;
        }

        // Callers read the poles from the fit, so they are applied wherever they reach the tolerance.
        yield return new(FitCost, checkpoint => PolePlanner.Direct(request, checkpoint))
        {
            IsPreferred = request.PrefersPoles,
        };

        double leastSolve = solve(request.Interval.Upper);
        yield return new(FitCost + leastSolve, checkpoint =>
            ChebyshevPlanner.Resolvent(request, ShortResolvent, checkpoint)
        );
        if (costs.Product is not null)
        {
            yield return new(SeriesCost, _ => ChebyshevPlanner.Polynomial(request, ShortPolynomial));
        }

        // What a family's shared routes leave open, each function then tries alone.
        if (!isSingle)
        {
            yield break;
        }

        if (PolePlanner.Repeats(request.Functions[0]) is int times)
        {
            yield return new(FitCost + times * leastSolve, checkpoint =>
                PolePlanner.Repeated(request, times, checkpoint)
            );
        }

        yield return new(DoubtfulFitCost + ShortResolvent / 2.0 * leastSolve, checkpoint =>
            IfWorthwhile(ChebyshevPlanner.Resolvent(request, LongResolvent, checkpoint), request.Aim)
        );
        if (costs.Product is { } product)
        {
            yield return new(DoubtfulFitCost + ShortPolynomial / 2.0 * product, _ =>
                IfWorthwhile(ChebyshevPlanner.Polynomial(request, LongPolynomial), request.Aim)
            );
        }

        if (request.IsRelative)
        {
            double leastSum = 2 * solve(request.Interval.Lower + request.LeastShift);
            yield return new(DoubtfulFitCost + leastSum, checkpoint =>
                PolePlanner.ForResultSize(request, UsualResult, checkpoint)
            );
            yield return new(4 * DoubtfulFitCost + 2 * leastSum, checkpoint =>
                PolePlanner.ForResultSize(request, ShortResult, checkpoint)
            );
        }
    }

    /// <summary>
    /// A long series that is cut off short of the aim would cost much, and gain little over a short one. One that is cut
    /// off beyond it is fine: f's own rounding can keep the coefficients from ever vanishing.
    /// </summary>
    private static ChebyshevSum? IfWorthwhile(ChebyshevSum route, double aim) =>
        route.Error > aim && route.Series.Any(series => series.IsCutOff) ? null : route;

    private static Decomposition Dense(RouteRequest request, double cost)
    {
        double error = 0;
        foreach (var f in request.Functions)
        {
            // It takes a blurred eigenvalue as 0, so that f's steepness there does not matter.
            double change = request.Blur > 0 ? 0 : f.ChangeOver(EigenvalueRounding * f.Interval.Upper);
            double absolute = change + DenseRounding * f.Greatest;
            error = Math.Max(error, request.IsRelative && absolute > 0 ? absolute / f.Greatest : absolute);
        }

        return new() { Error = error, Cost = cost };
    }
}
