using RationalPure.Core.Numerics;

namespace RationalPure.Core.Routes;

/// <summary>Plans the sum of poles for a trace or a diagonal.</summary>
internal static class TracePlanner
{
    // The mean of f over the eigenvalues is seldom below this share of its mean over their interval.
    private const double UsualShare = 0.25;

    // No absolute fit comes nearer than this share of max|f|.
    private const double LeastShare = 16 * Simd.Epsilon;

    /// <summary>A fit whose error is the request's share of a usual result, or else the nearest; null if there is none.</summary>
    public static RationalFunction? Poles(RouteRequest request, Action? checkpoint)
    {
        // A relative fit of a steep f needs many poles, and digits where they add nothing to the sum.
        var f = request.Functions[0];
        bool isSteep = Math.Max(-f.Slopes.Lower, f.Slopes.Upper) > 1.01;
        Func<PoleSum?>[] plans = isSteep ? [Absolute, Relative] : [Relative, Absolute];
        List<RationalFunction> fits = [];
        foreach (var plan in plans)
        {
            fits.AddRange(plan()?.Functions ?? []);
            if (fits.Count > 0 && UsualErrorOf(fits[^1], f) <= request.Aim)
            {
                break;
            }
        }

        return fits.MinBy(fit => UsualErrorOf(fit, f));

        PoleSum? Relative() => PolePlanner.Direct(request, checkpoint);

        PoleSum? Absolute()
        {
            double size = Math.Max(UsualShare * f.Mean, LeastShare * f.Greatest / request.Aim);
            return PolePlanner.ForResultSize(request, size / f.Typical, checkpoint);
        }
    }

    /// <summary>The error of a fit, as a share of a usual result.</summary>
    public static double UsualErrorOf(RationalFunction fit, FunctionProfile f) =>
        fit.RelativeError + fit.AbsoluteError / f.Mean;
}
