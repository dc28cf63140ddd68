using System.Numerics;
using RationalPure.Operators.Direct;

namespace RationalPure.Operators.Multigrid;

/// <summary>A shift for each lane, and what a cycle needs for them. Immutable.</summary>
internal sealed class ShiftGroup
{
    /// <summary>Where the shifted matrix has a condition number below this, the smoother needs no coarser level.</summary>
    public const double SmootherSuffices = 4;

    // A smaller pivot is a null vector's, and single precision would leave more noise than that in its load.
    private const double LeastPivot = 1e-10;

    /// <summary>Lanes past the last shift repeat it. The cycle takes a negative shift as 0, and so stays definite.</summary>
    public ShiftGroup(Hierarchy hierarchy, IReadOnlyList<double> shifts)
    {
        Shifts = Wide.Of(lane => shifts[Math.Min(lane, shifts.Count - 1)]);
        var definite = Wide.Of(lane => Math.Max(Shifts[lane], 0));
        OfCycle = hierarchy.Scaled(definite);
        double least = shifts.Min();
        Depth = hierarchy.Levels.SkipLast(1).TakeWhile(level => level.Top > SmootherSuffices * least).Count();
        Factors =
            Depth == hierarchy.Levels.Count - 1 && hierarchy.Coarsest is { } coarsest
                ?
                [
                    .. Enumerable
                        .Range(0, Wide.Lanes)
                        .Select(lane => new EnvelopeCholesky(coarsest, definite[lane], LeastPivot)),
                ]
                : null;
    }

    public Wide Shifts { get; }

    public Vector<float> OfCycle { get; }

    /// <summary>The last level that the cycle visits.</summary>
    public int Depth { get; }

    /// <summary>Each lane's factors of that level, if it is solved directly.</summary>
    public EnvelopeCholesky[]? Factors { get; }
}
