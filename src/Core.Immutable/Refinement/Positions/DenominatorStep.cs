using System.Numerics;

namespace RationalPure.Core.Refinement;

/// <summary>
/// Carries out a move of the poles along a straight line in the coefficients of their polynomial. The good
/// denominators form a valley that is flat in those coefficients, but so curved in the poles themselves that
/// at high accuracy a plain move of any useful length leaves it.
/// </summary>
internal static class DenominatorStep
{
    /// <summary>
    /// A derivative predicts a change of denominator up to about this size; beyond it a plain move does better.
    /// </summary>
    public const double ModestSwing = 0.5;

    private const int MaxSweeps = 30;

    // Aberth's iteration converges cubically, so a correction this small leaves nothing but rounding.
    private const double Converged = 1e-6;

    // A move this short is its own retraction, to rounding.
    private const double NegligibleMove = 1e-8;

    /// <summary>
    /// Moves the free positions to the zeros of 1 + Σ move·(g − mean), and the others by their moves.
    /// A complex pair of zeros lands on its modulus. The result is not sorted. Atoms other than poles have no denominator, and just move.
    /// </summary>
    public static void Apply(
        AtomSpace space,
        double[] positions,
        ReadOnlySpan<double> move,
        ReadOnlySpan<bool> isFree,
        ReadOnlySpan<double> means,
        double largestSwing
    )
    {
        // In x = (a − z)/b the poles are at s = exp(u), and g = s/(s − x).
        Span<double> poles = stackalloc double[positions.Length],
            residues = stackalloc double[positions.Length];
        Span<Complex> zeros = stackalloc Complex[positions.Length];
        int count = 0;
        double constant = 1;
        for (int j = 0; j < positions.Length; j++)
        {
            if (isFree[j] && Math.Abs(move[j]) > NegligibleMove)
            {
                poles[count] = Math.Exp(positions[j]);
                residues[count] = move[j] * poles[count];

                // Off the axis, so that a pair can turn complex.
                zeros[count] =
                    poles[count] * Complex.Exp(new Complex(move[j], (count % 2 == 0 ? 0.05 : -0.07) * move[j]));
                constant -= move[j] * means[j];
                count++;
            }
        }

        // Each g steps from 0 to 1 as z falls past its pole, so the partial sums trace the change of denominator.
        double partial = constant - 1,
            swing = Math.Abs(partial);
        for (int k = count - 1; k >= 0; k--)
        {
            partial += residues[k] / poles[k];
            swing = Math.Max(swing, Math.Abs(partial));
        }

        bool found =
            space is PoleSpace
            && swing < largestSwing
            && FindZeros(constant, poles[..count], residues[..count], zeros[..count]);
        for (int j = 0, k = 0; j < positions.Length; j++)
        {
            positions[j] =
                found && isFree[j] && Math.Abs(move[j]) > NegligibleMove
                    ? Math.Log(zeros[k++].Magnitude)
                    : positions[j] + move[j];
        }
    }

    private static bool FindZeros(
        double constant,
        ReadOnlySpan<double> poles,
        ReadOnlySpan<double> residues,
        Span<Complex> zeros
    )
    {
        for (int sweep = 0; sweep < MaxSweeps; sweep++)
        {
            double largest = 0;
            for (int j = 0; j < zeros.Length; j++)
            {
                // Every length is in units of this zero's own pole, since the poles span hundreds of decades.
                double unit = 1 / poles[j];
                Complex value = constant,
                    slope = 0,
                    repulsion = 0;
                for (int k = 0; k < zeros.Length; k++)
                {
                    Complex inverse = Reciprocal((poles[k] - zeros[j]) * unit),
                        term = residues[k] * unit * inverse;
                    value += term;
                    slope += term * inverse;
                    repulsion += k == j ? inverse : inverse + Reciprocal((zeros[j] - zeros[k]) * unit);
                }

                Complex correction = value * Reciprocal(slope - value * repulsion);
                zeros[j] -= correction * poles[j];
                largest = Math.Max(largest, Math.Abs(correction.Real) + Math.Abs(correction.Imaginary));
            }

            if (!(largest > Converged))
            {
                return double.IsFinite(largest);
            }
        }

        return false;
    }

    private static Complex Reciprocal(Complex value)
    {
        double scale = 1 / (value.Real * value.Real + value.Imaginary * value.Imaginary);
        return new Complex(value.Real * scale, -value.Imaginary * scale);
    }
}
