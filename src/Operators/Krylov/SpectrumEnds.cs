using RationalPure.Core.Numerics;

namespace RationalPure.Operators.Krylov;

/// <summary>An end of a spectrum.</summary>
/// <param name="Seen">A Ritz value, which lies inside it.</param>
/// <param name="Bound">A value outside it, unless a random vector was very unlucky.</param>
/// <param name="IsSettled">False if the iteration limit ended the search, so that the bound cannot be trusted.</param>
internal sealed record SpectrumEnd(double Seen, double Bound, bool IsSettled = true);

/// <summary>Bounds on eigenvalues from Lanczos runs that start at a random vector.</summary>
internal static class SpectrumEnds
{
    /// <summary>About the chance that a bound is wrong.</summary>
    public const double Chance = 1e-5;

    private const ulong Seed = 3;

    // A step that reduces the residual this far has found an invariant subspace, and so the whole spectrum.
    private const double Exhausted = 1e-10;

    /// <summary>The greatest eigenvalue of a preconditioned system, bounded by <paramref name="margin"/> times its Ritz value.</summary>
    public static SpectrumEnd Greatest(LinearSystem system, double margin, Watch watch, NullSpace? nullSpace = null)
    {
        // By Kuczyński and Woźniakowski's bound, with these steps the margin fails with a chance below 1e-9·√n.
        int steps = (int)Math.Ceiling(11.5 / Math.Sqrt(1 - 1 / margin));
        double[] start = system.Space.Random(Seed);
        nullSpace?.RemoveFromLoad(start);
        var iteration = new ConjugateGradient(system, start);

        // A small residual does not end the run: in a well-conditioned system it comes long before the top is resolved.
        for (double before = 0; iteration.Lanczos.Steps < steps && iteration.ResidualNorm > Exhausted * before; )
        {
            watch.Step(iteration.Lanczos.Steps, 1 - (double)iteration.Lanczos.Steps / steps);
            before = iteration.Renormalise();
            iteration.Aim();
            iteration.Advance(iteration.Residual);
            nullSpace?.RemoveFromLoad(iteration.Residual);
        }

        double seen = iteration.Lanczos.RitzRange.Upper;
        return new(seen, margin * seen);
    }

    /// <summary>
    /// The least eigenvalue of a system without a preconditioner. It iterates until one below the margin would have left
    /// more in the residual than is there, or until the least Ritz value is at most <paramref name="lowEnough"/>.
    /// </summary>
    public static SpectrumEnd Least(
        LinearSystem system,
        double margin,
        double lowEnough,
        Watch watch,
        NullSpace? nullSpace = null
    )
    {
        // The chance that a random vector holds less than this of one eigenvector is about the numerator.
        double least = Chance / Math.Sqrt(system.Space.SumOverRanks(system.Space.Size));
        double[] start = system.Space.Random(Seed);
        nullSpace?.RemoveFromLoad(start);
        var iteration = new ConjugateGradient(system, start);
        for (int step = 1, nextCheck = 1; ; step++)
        {
            watch.Step(step, iteration.ResidualNorm / iteration.FirstNorm);
            iteration.Aim();
            iteration.Advance(iteration.Residual);
            if (step >= nextCheck || step >= watch.MaxIterations || iteration.HasReduced(Simd.Epsilon))
            {
                double seen = iteration.Lanczos.RitzRange.Lower;
                bool settled = iteration.HasReduced(least * iteration.Lanczos.Surviving(seen / margin));
                if (settled || seen <= lowEnough || step >= watch.MaxIterations)
                {
                    return new(seen, seen / margin, settled);
                }

                nextCheck = step + 1 + step / 32;
            }
        }
    }

    /// <summary>A lower bound on the eigenvalues of a mass matrix against its own diagonal.</summary>
    /// <exception cref="ArgumentException">It is not positive definite.</exception>
    public static double OfScaledMass(CsrMatrix mass, Watch watch)
    {
        // A wider margin saves few steps here, and costs poles.
        const double Margin = 2.5,
            Singular = 4 * Simd.Epsilon;
        if (mass.Sums.Discs(mass.Sums.Diagonal).Lower is var bound and > 1 / Margin)
        {
            return bound;
        }

        var (starts, columns, values, size) = mass.Rows;
        double[] scales = Array.ConvertAll(mass.Sums.Diagonal, entry => 1 / Math.Sqrt(entry)),
            scaled = LongArray.Undefined<double>(values.Length);
        for (int row = 0; row < size; row++)
        {
            for (int k = starts[row]; k < starts[row + 1]; k++)
            {
                scaled[k] = scales[row] * values[k] * scales[columns[k]];
            }
        }

        var matrix = new CsrMatrix(starts, columns, scaled);
        var system = new LinearSystem("mass matrix", mass.Space, (x, y) => matrix.ApplyAndDot(x, y, mass.Space), null);
        var end = Least(system, Margin, Singular, watch.Quiet with { MaxIterations = int.MaxValue });
        return end.IsSettled
            ? end.Bound
            : throw new ArgumentException("The mass matrix is not positive definite in double precision.");
    }
}
