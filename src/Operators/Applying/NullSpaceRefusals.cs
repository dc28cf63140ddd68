using RationalPure.Core;
using RationalPure.Operators.Analysis;

namespace RationalPure.Operators.Applying;

/// <summary>Why a function cannot be applied to a singular matrix.</summary>
internal static class NullSpaceRefusals
{
    private const string Singular = "The matrix is not positive definite, since it is singular";

    /// <summary>Dropping the null space is no remedy for 0/0, whose limit is seldom 0.</summary>
    public static ArgumentException NoValue(double atZero) =>
        double.IsNaN(atZero)
            ? new(
                $"{Singular}, and f(0) is NaN, with no limit that its values near 0 show: write f so that it has its value at 0."
            )
            : Droppable("f(0) is infinite");

    public static ArgumentException OutsideFit() => Droppable("the fit does not reach down to 0");

    public static ArgumentException NotFound(Spectrum spectrum)
    {
        if (spectrum.Reading.Kind == ReadingKind.Indefinite)
        {
            return new(
                $"The null space of an indefinite matrix can be dropped only up to {DenseSpectrum.MostSize} unknowns."
            );
        }

        return new Refusal(
            RefusalCause.NullSpaceNotFound,
            $"{Singular}, and its null space was not found: it has over {SpectrumEstimate.MostNullVectors} vectors on one component, or rounding blurs it with the least eigenvalues",
            "to drop it, give it with WithNullSpace (--null-space)"
        ).ToException();
    }

    private static ArgumentException Droppable(string why) =>
        new Refusal(
            RefusalCause.NotFiniteOnNullSpace,
            $"{Singular}, and {why}",
            "take f as 0 there with WithNullSpaceDropped (--drop-null-space)"
        ).ToException();
}
