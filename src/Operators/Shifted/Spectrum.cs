using RationalPure.Core;
using RationalPure.Core.Numerics;
using RationalPure.Operators.Krylov;

namespace RationalPure.Operators.Shifted;

/// <summary>What Lanczos runs from a random vector show of the spectrum of M⁻¹A.</summary>
/// <param name="Seen">The extreme Ritz values, which lie inside the spectrum.</param>
/// <param name="Enclosure">An interval that holds the spectrum, unless the random vector was very unlucky.</param>
/// <param name="IsSettled">
/// False if the iteration limit ended a run early, so that the enclosure cannot be trusted.
/// </param>
internal sealed record Spectrum(Interval Seen, Interval Enclosure, bool IsSettled)
{
    // By Kuczyński and Woźniakowski's bound, with these steps each margin fails with a chance below 1e-9·√n.
    private const int TopSteps = 40;
    private const double TopMargin = 1.1;
    private const int BottomSteps = 20;
    private const double BottomMargin = 1.5;

    // The chance that a random vector holds less of one eigenvector than this over √n is about this.
    private const double LeastComponent = 1e-5;

    private const double InnerReduction = 1e-10;
    private const ulong Seed = 3;

    /// <exception cref="ArgumentException">The matrix or the mass matrix is not positive definite.</exception>
    public static Spectrum Estimate(Pencil pencil, IShiftedSolver? solver, IterationLimit limit)
    {
        bool settled = true;
        var top = Run(
            pencil.MatrixSystem with
            {
                Precondition = pencil.Mass is null ? null : Inverse(pencil.MassSystem),
            },
            TopSteps
        );
        double ceiling = pencil is { Mass: null, Matrix: CsrMatrix matrix }
            ? Math.Min(TopMargin * top.Upper, matrix.LargestRowSum())
            : TopMargin * top.Upper;
        double bottom =
            pencil.Mass is null && solver is null ? BottomByResidual(pencil, limit, out settled) : BottomByInverse();
        bottom = Math.Min(bottom, top.Lower);
        RequireRegular(bottom, top.Upper);
        return new Spectrum(new(bottom, top.Upper), new(bottom / BottomMargin, ceiling), settled);

        // The least eigenvalue of M⁻¹A is the reciprocal of the greatest of A⁻¹M.
        double BottomByInverse()
        {
            var solve = solver is null ? null : PreparedSolves.From(solver, pencil, [0], limit.Cancellation)[0];
            var inverted = pencil.MassSystem with { Precondition = Inverse(pencil.Shifted(0, solve)) };
            return 1 / Run(inverted, BottomSteps).Upper;
        }

        Action<double[], double[]> Inverse(LinearSystem system) =>
            (b, x) =>
            {
                Array.Clear(x);
                settled &= ConjugateGradient.Solve(system, b, x, InnerReduction, limit).HasReduced(InnerReduction);
            };

        Interval Run(LinearSystem system, int steps) =>
            ConjugateGradient
                .Solve(
                    system,
                    pencil.Space.Random(Seed),
                    pencil.Space.Create(),
                    InnerReduction,
                    limit with
                    {
                        MaxIterations = steps,
                    }
                )
                .Lanczos.RitzRange;
    }

    /// <summary>Whether Ritz values fall outside <paramref name="interval"/> by more than their own rounding.</summary>
    public static bool Escapes(Interval ritzValues, Interval interval)
    {
        const double Slack = 1e-7;
        return ritzValues.Upper > interval.Upper * (1 + Slack)
            || ritzValues.Lower < interval.Lower * (1 - Slack) - 16 * Simd.Epsilon * ritzValues.Upper;
    }

    /// <summary>
    /// Iterates until an eigenvalue below the margin would have left more in the residual than is there.
    /// </summary>
    private static double BottomByResidual(Pencil pencil, IterationLimit limit, out bool settled)
    {
        double least = LeastComponent / Math.Sqrt(pencil.Space.SumOverRanks(pencil.Space.Size));
        var iteration = new ConjugateGradient(pencil.MatrixSystem, pencil.Space.Random(Seed));
        for (int step = 1, nextCheck = 1; ; step++)
        {
            limit.Cancellation.ThrowIfCancellationRequested();
            iteration.Aim();
            iteration.Advance(iteration.Residual);
            if (step >= nextCheck || step >= limit.MaxIterations || iteration.HasReduced(Simd.Epsilon))
            {
                var seen = iteration.Lanczos.RitzRange;
                RequireRegular(seen.Lower, seen.Upper);
                settled = iteration.HasReduced(least * iteration.Lanczos.Surviving(seen.Lower / BottomMargin));
                if (settled || step >= limit.MaxIterations)
                {
                    return seen.Lower;
                }

                nextCheck = step + 1 + step / 32;
            }
        }
    }

    private static void RequireRegular(double least, double greatest)
    {
        if (least <= 4 * Simd.Epsilon * greatest)
        {
            throw new ArgumentException(
                $"The matrix is not positive definite in double precision: it has eigenvalues near {Format.Short(least)} and {Format.Short(greatest)}."
            );
        }
    }
}
