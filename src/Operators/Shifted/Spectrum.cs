using RationalPure.Core;
using RationalPure.Core.Numerics;
using RationalPure.Operators.Krylov;

namespace RationalPure.Operators.Shifted;

/// <summary>What is known of the spectrum of M⁻¹A, apart from the pencil's null space.</summary>
/// <param name="Seen">Rayleigh quotients, which lie inside the spectrum.</param>
/// <param name="Enclosure">An interval that holds it, unless a random vector was very unlucky. It starts at 0 if A is singular.</param>
/// <param name="IsSettled">False if the iteration limit ended a run early, so that the enclosure cannot be trusted.</param>
/// <param name="Noise">How far rounding may have moved an eigenvalue 0.</param>
/// <param name="Solver">The solver that suits the pencil.</param>
internal sealed record Spectrum(Interval Seen, Interval Enclosure, bool IsSettled, double Noise, PencilSolver Solver)
{
    private const double TopMargin = 1.1;
    private const double TightTopMargin = 1.002;

    // A null vector's Rayleigh quotient is lost in this many roundings of the matrix.
    private const double Roundings = 4;

    /// <param name="pencil">The pencil.</param>
    /// <param name="choice">Its solvers.</param>
    /// <param name="claimed">An interval that the caller says holds the spectrum.</param>
    /// <param name="isTight">Whether the enclosure must be within a few percent, at several times the cost.</param>
    /// <param name="watch">When to give up.</param>
    /// <exception cref="ArgumentException">The matrix is indefinite, or the mass matrix is not positive definite.</exception>
    public static Spectrum Estimate(Pencil pencil, SolverChoice choice, Interval? claimed, bool isTight, Watch watch)
    {
        // The zero matrix leaves nothing to solve for, so any interval will do.
        if (pencil.IsAllNull)
        {
            return new(new(0.5, 1), new(0.5, 1), true, 0, new SeparateSolver(pencil, "cg", null));
        }

        var top = Top(pencil, claimed, isTight, watch.Begin("finding the spectrum"));

        double noise = Roundings * Simd.Epsilon * Math.Min(top.Bound, TypicalTop(pencil));
        var (solver, bottom) = choice.FindBottom(new(top.Bound, noise, isTight, claimed?.Lower), watch);
        return new(
            new(Math.Min(bottom.Seen, top.Seen), top.Seen),
            new(bottom.Bound, top.Bound),
            bottom.IsSettled && top.IsSettled,
            noise,
            solver
        );
    }

    /// <summary>Whether Ritz values fall outside <paramref name="interval"/> by more than their own rounding.</summary>
    public static bool Escapes(Interval ritzValues, Interval interval)
    {
        const double Slack = 1e-7;
        return ritzValues.Upper > interval.Upper * (1 + Slack)
            || ritzValues.Lower < interval.Lower * (1 - Slack) - 16 * Simd.Epsilon * ritzValues.Upper;
    }

    private static SpectrumEnd Top(Pencil pencil, Interval? claimed, bool isTight, Watch watch)
    {
        const double InnerReduction = 1e-10;
        double ceiling = pencil.Discs?.Upper / pencil.MassFloor(watch) ?? double.PositiveInfinity;
        if (pencil is { IsLarge: true, IsStored: true } && !isTight && !(ceiling > claimed?.Upper))
        {
            // Gershgorin's bound costs at most a pole more than a Lanczos run would.
            return new(Ratios(pencil).Max(), ceiling);
        }

        // A shift keeps a singular matrix's steps positive, and a Lanczos run is the same for any.
        double[] probe = pencil.Space.Random(1);
        double shift = Math.Abs(pencil.RayleighQuotient(probe));
        if (shift == 0)
        {
            return new(0, 1);
        }

        bool settled = true;
        var system = pencil.Shifted(double.IsFinite(shift) ? shift : 0, null) with
        {
            Precondition = pencil.Mass is null ? null : InvertMass,
        };
        var end = SpectrumEnds.Greatest(system, isTight ? TightTopMargin : TopMargin, watch, pencil.NullSpace);
        double seen = Math.Max(end.Seen - shift, shift);
        return new(seen, Math.Min(ceiling * (1 + 16 * Simd.Epsilon), seen * (end.Bound / end.Seen)), settled);

        void InvertMass(double[] b, double[] x)
        {
            Array.Clear(x);
            settled &= ConjugateGradient
                .Solve(pencil.MassSystem, b, x, InnerReduction, watch.Quiet)
                .HasReduced(InnerReduction);
        }
    }

    /// <summary>A few very stiff rows do not blur the eigenvalues of the rest.</summary>
    private static double TypicalTop(Pencil pencil)
    {
        const int Spread = 1000;
        double[] sample = pencil.IsStored ? [.. Ratios(pencil).Where(ratio => ratio > 0).Order()] : [];
        return sample.Length > 0 ? Spread * sample[sample.Length / 2] : double.PositiveInfinity;
    }

    /// <summary>The Rayleigh quotients of some unit vectors.</summary>
    private static IEnumerable<double> Ratios(Pencil pencil)
    {
        const int Sampled = 1000;
        var (diagonal, masses) = (pencil.MatrixDiagonal!, pencil.MassDiagonal);
        for (int row = 0; row < diagonal.Length; row += 1 + diagonal.Length / Sampled)
        {
            yield return diagonal[row] / (masses?[row] ?? 1);
        }
    }
}
