using RationalPure.Core;
using RationalPure.Core.Numerics;
using RationalPure.Operators.Shifted;

namespace RationalPure.Operators.Analysis;

/// <summary>What the lower end of an enclosure rests on.</summary>
internal enum Evidence
{
    /// <summary>An estimate of the least eigenvalue.</summary>
    Estimate,

    /// <summary>Gershgorin's bounds.</summary>
    Entries,

    /// <summary>A short Lanczos run that saw nothing negative. A polynomial's own growth must confirm it.</summary>
    Products,

    /// <summary>The caller's word. The Ritz values of the solves must confirm it.</summary>
    Claim,
}

/// <summary>What is known of the spectrum of M⁻¹A, apart from the pencil's null space. Immutable.</summary>
/// <param name="Reading">The matrix that A is taken for.</param>
/// <param name="Pencil">Its pencil, with the null space that is known.</param>
/// <param name="Seen">Rayleigh quotients, which lie inside the spectrum.</param>
/// <param name="Enclosure">An interval that holds it. It starts at 0 if there may be further null vectors.</param>
internal sealed record Spectrum(MatrixReading Reading, Pencil Pencil, Interval Seen, Interval Enclosure)
{
    public Evidence Evidence { get; init; }

    /// <summary>False if the iteration limit ended a run early, so that the enclosure cannot be trusted.</summary>
    public bool IsSettled { get; init; } = true;

    /// <summary>How far rounding may have moved an eigenvalue 0 that is not in the null space; 0 if there is none.</summary>
    public double Blur { get; init; }

    /// <summary>What counts as an eigenvalue 0 in a dense decomposition; null if only the known null space does.</summary>
    public ZeroLevel? FurtherZeros { get; init; }

    /// <summary>The solver that found the least eigenvalue, or that is to confirm a claim; null if products must do.</summary>
    public PencilSolver? Finder { get; init; }

    /// <summary>What to tell the user of how the matrix was taken.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>The solver for the shifted systems: that of a usual job, unless one is chosen for a workload.</summary>
    public PencilSolver? Solver
    {
        get => field ?? (Finder is null ? null : Reading.Choice.SolverAfter(Finder));
        init;
    }

    /// <summary>Whether there may be an eigenvalue 0 that is not in the null space.</summary>
    public bool MayHideZeros => Enclosure.Lower == 0 || Reading.Shift > 0;

    /// <summary>The spectrum on the caller's word, in place of an estimate that was cut short.</summary>
    public Spectrum Believing(Interval claimed) =>
        this with
        {
            Enclosure = new(claimed.Lower, Math.Max(claimed.Upper, Enclosure.Upper)),
            IsSettled = true,
        };

    /// <summary>Whether Ritz values fall outside <paramref name="interval"/> by more than their own rounding.</summary>
    public static bool Escapes(Interval ritzValues, Interval interval)
    {
        const double Slack = 1e-7;
        return ritzValues.Upper > interval.Upper * (1 + Slack)
            || ritzValues.Lower < interval.Lower * (1 - Slack) - 16 * Simd.Epsilon * ritzValues.Upper;
    }
}
