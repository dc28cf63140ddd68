using RationalPure.Core.Planning;
using RationalPure.Operators.Pencils;

namespace RationalPure.Operators.Spectra;

/// <summary>How to look for the least eigenvalue.</summary>
/// <param name="Zero">What counts as an eigenvalue 0.</param>
/// <param name="Margin">The factor by which the bound may lie below it.</param>
internal sealed record EigenvalueSearch(ZeroLevel Zero, double Margin = EigenvalueSearch.UsualMargin)
{
    /// <summary>The first guess of the eigenvalue is crude, and a nearer bound would slow its proof.</summary>
    public const double UsualMargin = 2;

    public const double TightMargin = 1.02;
}

/// <summary>What is known of the least eigenvalue of a pencil, apart from its null space.</summary>
/// <param name="Seen">A Rayleigh quotient, which is at least the eigenvalue.</param>
/// <param name="Bound">A value below it, unless a random vector was very unlucky; 0 if rounding hides it.</param>
internal sealed record LeastEigenvalue(double Seen, double Bound)
{
    /// <summary>False if the iteration limit ended the search, so that the bound cannot be trusted.</summary>
    public bool IsSettled { get; init; } = true;

    /// <summary>Where the bound is 0, the size below which the eigenvalue is hidden.</summary>
    public double ZeroUncertainty { get; init; }

    /// <summary>A vector whose quotient counts as 0, if one was met.</summary>
    public double[]? NullVector { get; init; }

    /// <summary>
    /// Inverse iteration guesses the eigenvalue from above, and a bound σ below the guess is then proved. While its steps
    /// are positive, CG on A − σ·M cannot reduce the part of a residual that belongs to an eigenvalue below σ, so reducing
    /// a random one rules them out. A step that is not positive gives the next guess.
    /// </summary>
    /// <returns>Null if the search passes its limits, so that the solver is a poor fit for the pencil.</returns>
    /// <exception cref="ArgumentException">The matrix is indefinite.</exception>
    public static LeastEigenvalue? Find(
        Pencil pencil,
        IEigenvalueTester tester,
        EigenvalueSearch search,
        SearchLimits limits,
        SolveMonitor monitor
    )
    {
        // Each failed proof lowers the guess by the margin at least, and mostly by far more.
        const int MostProofs = 100;
        monitor = monitor.Begin("finding the spectrum");
        var guess = new EigenvectorGuess(pencil, tester, search, search.Zero.Top / limits.Condition, monitor);
        double gershgorin = pencil is { Mass.IsDiagonal: true, GershgorinBounds: { } bounds }
            ? bounds.Lower - search.Zero.Greatest
            : 0;
        for (int proof = 0; proof < MostProofs; proof++)
        {
            if (guess.IsZero)
            {
                return new(0, 0) { ZeroUncertainty = guess.Level, NullVector = guess.Vector };
            }

            if (guess.IsTooLow)
            {
                return null;
            }

            double bound = guess.Quotient / search.Margin;
            var verdict = gershgorin >= bound ? Verdict.Proved : guess.Test(bound);
            if (verdict == Verdict.Proved)
            {
                pencil.Space.Return(guess.Vector);
                return new(guess.Quotient, Math.Max(gershgorin, bound));
            }

            if (verdict == Verdict.Undecided)
            {
                break;
            }

            guess.Descend();
        }

        if (guess.IsNearZero)
        {
            return new(guess.Quotient, 0) { ZeroUncertainty = guess.Quotient };
        }

        bool hasSuccessor = limits.Iterations < monitor.MaxIterations;
        return hasSuccessor ? null : new(guess.Quotient, guess.Quotient / search.Margin) { IsSettled = false };
    }
}
