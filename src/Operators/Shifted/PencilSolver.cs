using RationalPure.Core;
using RationalPure.Operators.Krylov;

namespace RationalPure.Operators.Shifted;

/// <summary>One way to solve the shifted systems of a pencil. Safe to use from several threads.</summary>
internal abstract class PencilSolver(Pencil pencil)
{
    /// <summary>Does each of a batch of solves, and adds it to its sums.</summary>
    public delegate void Batch(ShiftedSolve[] solves, Effort effort, Watch watch);

    public Pencil Pencil => pencil;

    /// <summary>What to tell the user.</summary>
    public abstract string Name { get; }

    /// <summary>The least eigenvalue, with the bound 0 if it is zero to rounding. Null if this solver is a poor fit.</summary>
    /// <exception cref="ArgumentException">The matrix is indefinite.</exception>
    public abstract SpectrumEnd? FindBottom(BottomSearch search, Watch watch);

    /// <summary>Does the work that all batches share.</summary>
    public abstract Batch Prepare(double[] shifts, Interval spectrum, Watch watch);
}

/// <summary>How to look for the least eigenvalue.</summary>
/// <param name="Top">A bound on the greatest.</param>
/// <param name="Noise">Eigenvalues of this size are a zero's rounding.</param>
/// <param name="IsTight">Whether the bound must be within a few percent.</param>
/// <param name="Claimed">A bound that the caller gave, to be confirmed or refuted.</param>
internal sealed record BottomSearch(double Top, double Noise, bool IsTight, double? Claimed)
{
    public double Margin => IsTight ? 1.02 : 1.5;

    /// <summary>The end of the spectrum, from that of A + noise·M, which is definite even where A is singular.</summary>
    public SpectrumEnd Unshifted(SpectrumEnd end) =>
        end.Seen <= 2 * Noise ? new(0, 0) : new(end.Seen - Noise, Math.Max(0, end.Bound - Noise), end.IsSettled);
}

/// <summary>What the solves of one application took and saw.</summary>
internal sealed class Effort
{
    public int Iterations { get; set; }

    public bool HitLimit { get; set; }

    public Interval? RitzRange { get; set; }
}
