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
    /// <param name="space">Its vectors.</param>
    public static string? FaultOf(CsrMatrix matrix, SupernodalFactor? factor, VectorSpace space)
    {
        if (factor is not null)
        {
            return LeastEigenvalue(matrix, factor, space) > ZeroLevel ? null : "it is singular in double precision";
        }

        double[] diagonal = matrix.Sums.Diagonal;
        return Array.FindIndex(diagonal, entry => entry <= 0) is >= 0 and int bad
            ? $"it has {Format.Of(diagonal[bad])} on its diagonal, at ({bad}, {bad})"
            : "its factorisation meets a pivot that is not positive, so it is indefinite or singular";
    }

    /// <summary>
    /// Rounding leaves the last pivot of a singular matrix positive about half the time. One step of inverse iteration, on
    /// the matrix scaled to a unit diagonal, then gives a Rayleigh quotient at the level of that rounding.
    /// </summary>
    private static double LeastEigenvalue(CsrMatrix matrix, SupernodalFactor factor, VectorSpace space)
    {
        double[] roots = space.Rent();
        for (int row = 0; row < roots.Length; row++)
        {
            roots[row] = Math.Sqrt(matrix.Entry(row, row));
        }

        double[] start = space.Random(Seed);
        double[] x = space.Rent();
        Simd.Multiply(roots, start, x);
        factor.Solve(x, x);
        Simd.Multiply(roots, x, x);
        double quotient = Simd.Dot(start, x) / Simd.Dot(x, x);
        space.Return(roots, start, x);
        return quotient;
    }
}
