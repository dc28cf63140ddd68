using RationalPure.Operators.Lanes;

namespace RationalPure.Operators.Multigrid;

/// <summary>A shift for each lane, and what a cycle needs for them. Immutable.</summary>
internal sealed class ShiftGroup
{
    /// <summary>Where the shifted matrix has a condition number below this, the smoother needs no coarser level.</summary>
    private const double SmootherSuffices = 4;

    /// <summary>Lanes past the last shift repeat it. The cycle takes a negative shift as 0, and so stays definite.</summary>
    /// <param name="hierarchy">The levels.</param>
    /// <param name="shifts">The shifts.</param>
    /// <param name="depth">The last level to visit; null for the last that the least shift needs.</param>
    public ShiftGroup(Hierarchy hierarchy, IReadOnlyList<double> shifts, int? depth = null)
    {
        Shifts = Wide.Of(lane => shifts[Math.Min(lane, shifts.Count - 1)]);
        var definite = Wide.Of(lane => Math.Max(Shifts[lane], 0));
        OfCycle = hierarchy.Scaled(definite);
        double least = shifts.Min();
        Depth = depth ?? hierarchy.Levels.SkipLast(1).TakeWhile(level => level.Top > SmootherSuffices * least).Count();
        Factor =
            Depth == hierarchy.Levels.Count - 1 && hierarchy.Coarsest is { } coarsest ? new(coarsest, definite) : null;
    }

    public Wide Shifts { get; }

    public Wide OfCycle { get; }

    /// <summary>The last level that the cycle visits.</summary>
    public int Depth { get; }

    /// <summary>The factor of that level, if it is solved directly.</summary>
    public CoarsestFactor? Factor { get; }
}
