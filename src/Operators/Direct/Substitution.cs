using System.Numerics;
using System.Runtime.CompilerServices;
using RationalPure.Operators.Lanes;

namespace RationalPure.Operators.Direct;

/// <summary>Forward and back substitution with any factor of a pattern, on all cores. It serves one caller, and allocates nothing.</summary>
/// <typeparam name="T">A row's unknowns: one, or one for each lane.</typeparam>
internal abstract class Substitution<T>
    where T : struct
{
    private readonly WorkerPool workers = new();
    private readonly Action<int> forwardSubtree;
    private readonly Action<int> backSubtree;

    protected Substitution(CholeskyPattern pattern)
    {
        Pattern = pattern;

        // A panel's padding reaches up to a vector past its last column.
        X = new(pattern.Pencil.Size + pattern.Schedule.SpareRows.Length + Vector<double>.Count);
        forwardSubtree = subtree => Forward(pattern.Schedule.Subtrees[subtree]);
        backSubtree = subtree => Back(pattern.Schedule.Subtrees[subtree]);
    }

    /// <summary>The load before a solve and the solution after it, and then the schedule's spare rows.</summary>
    public LaneArray<T> X { get; }

    protected CholeskyPattern Pattern { get; }

    protected LaneArray<Vector<double>> Entries { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(LaneArray<Vector<double>> entries)
    {
        var schedule = Pattern.Schedule;
        var spares = X.Span[Pattern.Pencil.Size..];
        Entries = entries;
        spares.Clear();
        workers.Run(schedule.Subtrees.Length, forwardSubtree);
        for (int spare = 0; spare < schedule.SpareRows.Length; spare++)
        {
            Add(spares[spare], ref X.Span[schedule.SpareRows[spare]]);
        }

        foreach (var run in schedule.Top)
        {
            Forward(run);
        }

        Midway();
        SolveBack(entries);
    }

    /// <summary>The second half of a solve alone, which multiplies by L⁻ᵀ.</summary>
    public void SolveBack(LaneArray<Vector<double>> entries)
    {
        var schedule = Pattern.Schedule;
        Entries = entries;
        for (int run = schedule.Top.Length - 1; run >= 0; run--)
        {
            Back(schedule.Top[run]);
        }

        workers.Run(schedule.Subtrees.Length, backSubtree);

        // The workspace outlives the factor.
        Entries = default;
    }

    /// <summary>Called while <see cref="X"/> holds L⁻¹ times the load.</summary>
    protected virtual void Midway() { }

    protected abstract void Add(in T term, ref T sum);

    /// <summary>Solves for each panel's columns, and subtracts their part from the schedule's targets.</summary>
    protected abstract void Forward(PanelRun run);

    /// <summary>From the last panel to the first, takes in the rows below each and solves for its columns.</summary>
    protected abstract void Back(PanelRun run);
}
