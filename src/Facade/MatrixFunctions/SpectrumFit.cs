using RationalPure.Core;
using RationalPure.Core.Numerics;

namespace RationalPure;

/// <summary>
/// The fit behind a matrix function: the fewest poles that leave the solves a share of the tolerance they can meet.
/// </summary>
internal static class SpectrumFit
{
    // An iteration pays only the logarithm of its share, and a factorisation nothing, so the fit takes most.
    private const double ShareBesideIterations = 0.9;
    private const double ShareBesideSolver = 0.99;

    // A solve is good to about this many roundings, which the amplification multiplies.
    private const double SolveRoundings = 1000;

    public static FitResult Find(
        Func<double, double> f,
        Interval spectrum,
        MatrixFunctionOptions options,
        CancellationToken cancellation
    )
    {
        var wanted = FitOptions.Default.WithTolerance(
            options.Tolerance * (options.Solver is null ? ShareBesideIterations : ShareBesideSolver)
        );
        wanted = options.ErrorKind == ErrorKind.Relative ? wanted.WithRelativeError() : wanted;
        double cap = Math.Max(SolveRoundings, options.Tolerance / (SolveRoundings * Simd.Epsilon));
        try
        {
            var fit = Fit(wanted);
            return
                fit.Amplification > cap
                && Fit(wanted.WithMaxAmplification(cap)) is { Status: FitStatus.ToleranceReached } tamer
                ? tamer
                : fit;
        }
        catch (ArgumentException fault)
        {
            throw Refusal.Within(
                $"f cannot be fitted on [{Format.Short(spectrum.Lower)}, {Format.Short(spectrum.Upper)}], which holds the spectrum.",
                fault
            );
        }

        FitResult Fit(FitOptions chosen) => Rational.Fit(f, spectrum.Lower, spectrum.Upper, chosen, null, cancellation);
    }
}
