using System.Collections.Immutable;
using RationalPure.Core.Numerics;

namespace RationalPure.Core.Planning;

/// <summary>What the lower end of an enclosure rests on.</summary>
internal enum Evidence
{
    /// <summary>An estimate of the least eigenvalue. Each of the others is a <see cref="Shortcut"/> that saves it.</summary>
    Estimate,

    /// <summary>Gershgorin's bounds.</summary>
    Entries,

    /// <summary>A short Lanczos run that saw nothing negative. A polynomial's own growth must confirm it.</summary>
    Products,

    /// <summary>The caller's interval. The Ritz values of the solves must confirm it.</summary>
    GivenInterval,

    /// <summary>An estimate of the least eigenvalue of A + s·M, by its factor. The lower end can lie down to −s.</summary>
    Factor,
}

/// <summary>The further measurements of a spectrum that a function may need.</summary>
internal enum SpectrumRefinement
{
    /// <summary>The search for null vectors other than constants.</summary>
    NullSpace,

    /// <summary>An upper end within a tenth, from a short Lanczos run.</summary>
    UpperEnd,

    /// <summary>An upper end within 0.2%.</summary>
    TightUpperEnd,

    /// <summary>A lower end within 2%.</summary>
    TightLowerEnd,
}

/// <summary>What has been measured of the spectrum of M⁻¹A + <see cref="Lift"/>, apart from its known null space.</summary>
/// <param name="Seen">Rayleigh quotients, which lie inside the spectrum.</param>
/// <param name="Enclosure">An interval that holds it. It reaches down to 0 if there may be further null vectors.</param>
internal sealed record SpectrumBounds(Interval Seen, Interval Enclosure)
{
    /// <summary>The most null vectors that are looked for on one connected component.</summary>
    public const int MostNullVectors = 48;

    public Evidence Evidence { get; init; }

    /// <summary>False if the iteration limit ended a run early, so that the enclosure cannot be trusted.</summary>
    public bool IsSettled { get; init; } = true;

    /// <summary>σ, which lifts negative eigenvalues above 0. f(A) is then applied as g(A + σ·M), with g(z) = f(z − σ).</summary>
    public double Lift { get; init; }

    /// <summary>Whether an eigenvalue is negative by more than the rounding of the entries.</summary>
    public bool IsIndefinite { get; init; }

    /// <summary>The number of known null vectors.</summary>
    public int Nullity { get; init; }

    /// <summary>How far rounding may have moved an eigenvalue 0 that is not among those; 0 if there is none.</summary>
    public double ZeroUncertainty { get; init; }

    /// <summary>The solver for a usual job; null if products must do.</summary>
    public SolverPlan? Solver { get; init; }

    /// <summary>The refinements that have been made.</summary>
    public ImmutableHashSet<SpectrumRefinement> Refinements { get; init; } = [];

    /// <summary>What to tell the user of how the matrix was taken.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>Whether there may be an eigenvalue 0 that is not in the known null space.</summary>
    public bool MayHideZeros => Enclosure.Lower <= 0 || Lift > 0;

    /// <summary>Whether Ritz values fall outside <paramref name="interval"/> by more than their own rounding.</summary>
    public static bool Escapes(Interval ritzValues, Interval interval)
    {
        const double Slack = 1e-7;
        return ritzValues.Upper > interval.Upper * (1 + Slack)
            || ritzValues.Lower < interval.Lower * (1 - Slack) - 16 * Simd.Epsilon * ritzValues.Upper;
    }

    /// <summary>The enclosure for the caller's matrix: without the lift, and with the eigenvalues of its fixed rows.</summary>
    public Interval Unlifted(MatrixFacts matrix)
    {
        // A fixed row's links in A move its eigenvalue by far less than this share.
        const double OfLinks = 1e-9;
        var unlifted = new Interval(Enclosure.Lower - Lift, Enclosure.Upper - Lift);
        double spread = matrix.HasLinkedFixedRows ? Placement.MassSpread : 1 + OfLinks;
        return matrix.FixedEigenvalues is [.., var greatest]
            ? unlifted with
            {
                Upper = Math.Max(unlifted.Upper, spread * greatest),
            }
            : unlifted;
    }

    /// <summary>These bounds if they are settled. If their estimate was cut short, the caller's interval stands in.</summary>
    public SpectrumBounds OrElse(Interval given) =>
        IsSettled
            ? this
            : this with
            {
                Enclosure = new(given.Lower, Math.Max(given.Upper, Enclosure.Upper)),
                IsSettled = true,
            };
}
