using RationalPure.Core;
using RationalPure.Core.Numerics;
using RationalPure.Operators.Direct;

namespace RationalPure.Operators.Factors;

/// <summary>Tells whether a factorisation has shown its matrix to be positive definite.</summary>
internal static class Definiteness
{
    // With a unit diagonal, the rounding of the entries and of the factor moves an eigenvalue 0 by up to this much.
    private const double ZeroLevel = 4 * Simd.Epsilon;
    private const ulong Seed = 0xDEF;

    /// <summary>Why the matrix is not, in words; null if it is.</summary>
    /// <param name="matrix">The matrix.</param>
    /// <param name="factor">Its factor; null if a pivot was not positive.</param>
    public static string? FaultOf(CsrMatrix matrix, SupernodalFactor? factor)
    {
        double[] diagonal = [.. Enumerable.Range(0, matrix.Size).Select(row => matrix.Entry(row, row))];
        if (Array.FindIndex(diagonal, entry => entry <= 0) is >= 0 and int bad)
        {
            return $"it has {Format.Of(diagonal[bad])} on its diagonal, at ({bad}, {bad})";
        }

        if (factor is null)
        {
            return "its factorisation meets a pivot that is not positive, so it is indefinite or singular";
        }

        return LeastEigenvalue(diagonal, factor) > ZeroLevel ? null : "it is singular in double precision";
    }

    /// <summary>
    /// Rounding leaves the last pivot of a singular matrix positive about half the time. One step of inverse iteration, on
    /// the matrix scaled to a unit diagonal, then gives a Rayleigh quotient at the level of that rounding.
    /// </summary>
    private static double LeastEigenvalue(double[] diagonal, SupernodalFactor factor)
    {
        double[] roots = Array.ConvertAll(diagonal, Math.Sqrt);
        double[] start = new VectorSpace(roots.Length).Random(Seed);
        double[] x = new double[roots.Length];
        Simd.Multiply(roots, start, x);
        factor.Solve(x, x);
        Simd.Multiply(roots, x, x);
        return Simd.Dot(start, x) / Simd.Dot(x, x);
    }
}
