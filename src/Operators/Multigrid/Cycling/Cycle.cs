using System.Numerics;
using System.Runtime.CompilerServices;
using RationalPure.Operators.Lanes;

namespace RationalPure.Operators.Multigrid;

/// <summary>
/// The multigrid cycle from one level down, with its vectors: a forward sweep, a coarse correction and a backward sweep.
/// That is symmetric and positive definite. It serves one thread, and allocates nothing.
/// </summary>
/// <typeparam name="T">The precision of its vectors. The levels' entries are single in either.</typeparam>
internal sealed class Cycle<T>
    where T : unmanaged
{
    private readonly Hierarchy hierarchy;
    private readonly int index;
    private readonly Cycle<T>? coarser;
    private readonly Sweeper.Kernel forward,
        restrict,
        forwardAndRestrict,
        prolong,
        prolongAndBackward,
        backward,
        takeResidual;
    private readonly bool isVisitedTwice;
    private LaneArray<Vector<T>> firstVisit;

    public Cycle(Hierarchy hierarchy, int index = 0)
    {
        var level = hierarchy.Levels[index];
        (this.hierarchy, this.index, Smoother, Sweeper) = (
            hierarchy,
            index,
            GaussSeidel<T>.On(level.Matrix),
            new(level.Segments)
        );
        coarser = level.Prolongation is null ? null : new(hierarchy, index + 1);

        isVisitedTwice = hierarchy.IsVisitedTwice(index);
        firstVisit = new(isVisitedTwice ? level.Matrix.Rows.Length : 0);
        forward = WithoutSum(Smoother.Forward);
        takeResidual = WithoutSum(Smoother.TakeResidual);
        restrict = WithoutSum(
            (start, end) => Smoother.Restrict(start, end, level.Prolongation!, coarser!.Smoother.Load)
        );
        prolong = WithoutSum(
            (start, end) => Smoother.Prolong(start, end, level.Prolongation!, coarser!.Smoother.Solution)
        );
        backward = Smoother.Backward;

        // An odd segment waits for no other, so it takes both steps while it is in cache.
        forwardAndRestrict = (start, end) => forward(start, end) + restrict(start, end);
        prolongAndBackward = (start, end) => prolong(start, end) + backward(start, end);
    }

    /// <summary>Holds the load and the solution.</summary>
    public GaussSeidel<T> Smoother { get; }

    public Sweeper Sweeper { get; }

    /// <summary>Sets the solution to about (A + shift·M)⁻¹ times the load, and returns load·solution.</summary>
    public Wide Run(ShiftGroup group)
    {
        Smoother.Shifts = Precision<T>.From(group.OfCycle);
        if (index == group.Depth)
        {
            return group.Factor is { } factor
                ? factor.Solve<T>(Smoother.Load.Span, hierarchy.Scale, Smoother.Solution.Span)
                : Sweeper.Forward(forward) + Sweeper.Odd(backward) + Sweeper.Even(backward);
        }

        coarser!.Smoother.Load.Span.Clear();
        Sweeper.Even(forward);
        Sweeper.Odd(forwardAndRestrict);
        Sweeper.Even(restrict);
        coarser.Run(group);
        if (coarser.isVisitedTwice && index + 1 < group.Depth)
        {
            coarser.RunAgain(group);
        }

        Sweeper.Even(prolong);
        return Sweeper.Odd(prolongAndBackward) + Sweeper.Even(backward);
    }

    /// <summary>Replaces the load by what the last run's solution leaves of it.</summary>
    public void TakeResidual() => Sweeper.Forward(takeResidual);

    private static Sweeper.Kernel WithoutSum(Action<int, int> kernel) =>
        (start, end) =>
        {
            kernel(start, end);
            return default;
        };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RunAgain(ShiftGroup group)
    {
        TakeResidual();
        (firstVisit, Smoother.Solution) = (Smoother.Solution, firstVisit);
        Run(group);
        var (solution, first) = (Smoother.Solution, firstVisit);
        for (nint row = 0; row < solution.Length; row++)
        {
            Unsafe.Add(ref solution.First, row) += Unsafe.Add(ref first.First, row);
        }
    }
}
