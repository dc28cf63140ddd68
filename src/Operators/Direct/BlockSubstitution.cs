using System.Numerics;
using System.Runtime.CompilerServices;
using RationalPure.Operators.Lanes;

namespace RationalPure.Operators.Direct;

/// <summary>Substitution for a vector in each lane, which reads the factor once for all of them.</summary>
internal sealed class BlockSubstitution : Substitution<Wide>
{
    // The rows below a panel are gathered this many at a time, so that their part of it stays in cache.
    private const int RowsPerChunk = 48;

    // A row of unknowns is two vectors side by side.
    private const int Stride = 2;
    private const int Gap = 1;

    private readonly Sweeper sweeper;
    private readonly Sweeper.Kernel sumSquares;
    private Wide energies;

    public BlockSubstitution(CholeskyPattern pattern)
        : base(pattern)
    {
        sweeper = new(new(pattern.Pencil.Size));
        Block = new(pattern.Pencil, sweeper, X);
        sumSquares = SumSquares;
    }

    /// <summary>Holds the solutions.</summary>
    public LaneBlock Block { get; }

    /// <summary>Solves for loads in the caller's order of rows, and returns their products with the solutions.</summary>
    public Wide Solve(LaneArray<Vector<double>> entries, ReadOnlySpan<double[]> loads)
    {
        Block.SetLoads(loads);
        Block.StartInPlace();
        Solve(entries);
        return energies;
    }

    // b·x = ‖L⁻¹·b‖².
    protected override void Midway() => energies = sweeper.Forward(sumSquares);

    protected override void Add(in Wide term, ref Wide sum) => sum += term;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Forward(PanelRun run)
    {
        ref var x = ref X.First;
        foreach (ref readonly var panel in Pattern.Panels.AsSpan(run.Start..run.End))
        {
            nint stride = panel.Stride * Vector<double>.Count;
            ref double block = ref BlockOf(panel);
            ref var own = ref Unsafe.Add(ref x, panel.FirstColumn);
            var targets = Pattern.Schedule.Targets.AsSpan(panel.FirstRow, panel.Height);
            for (int start = 0; start < panel.Width; start += Tiles.Height)
            {
                int end = Math.Min(panel.Width, start + Tiles.Height);
                if (start > 0)
                {
                    new Tiles(ref block, stride, 1, start)
                        .From(start)
                        .Subtract(ref own, ref x.Low, targets[start..end], Stride, Gap);
                }

                for (nint i = start; i < end; i++)
                {
                    SolveRow(ref Unsafe.Add(ref block, i * stride), 1, ref own, i, start, i);
                }
            }

            new Tiles(ref block, stride, 1, panel.Width)
                .From(panel.Width)
                .Subtract(ref own, ref x.Low, targets[panel.Width..], Stride, Gap);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Back(PanelRun run)
    {
        Span<Wide> gathered = stackalloc Wide[RowsPerChunk];
        ref var x = ref X.First;
        for (int index = run.End - 1; index >= run.Start; index--)
        {
            ref readonly var panel = ref Pattern.Panels[index];
            nint stride = panel.Stride * Vector<double>.Count;
            ref double block = ref BlockOf(panel);
            ref var own = ref Unsafe.Add(ref x, panel.FirstColumn);
            var rows = Pattern.RowsOf(panel);
            for (int start = panel.Width; start < rows.Length; start += RowsPerChunk)
            {
                int count = Math.Min(RowsPerChunk, rows.Length - start);
                for (int k = 0; k < count; k++)
                {
                    gathered[k] = Unsafe.Add(ref x, rows[start + k]);
                }

                new Tiles(ref Unsafe.Add(ref block, start * stride), 1, stride, count).Subtract(
                    ref gathered[0],
                    ref x.Low,
                    rows[..panel.Width],
                    Stride,
                    Gap
                );
            }

            for (int end = panel.Width; end > 0; end -= Tiles.Height)
            {
                int start = Math.Max(0, end - Tiles.Height);
                if (end < panel.Width)
                {
                    var transposed = new Tiles(ref Unsafe.Add(ref block, end * stride), 1, stride, panel.Width - end);
                    transposed
                        .From(start)
                        .Subtract(ref Unsafe.Add(ref own, end), ref x.Low, rows[start..end], Stride, Gap);
                }

                for (nint i = end - 1; i >= start; i--)
                {
                    SolveRow(ref Unsafe.Add(ref block, i), stride, ref own, i, i + 1, end);
                }
            }
        }
    }

    /// <summary>x[i] = (x[i] − Σ line[k]·x[k]) / line[i] over k from start to end, for a row or a column of a panel.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SolveRow(ref double line, nint step, ref Wide x, nint i, nint start, nint end)
    {
        var low = Unsafe.Add(ref x, i).Low;
        var high = Unsafe.Add(ref x, i).High;
        for (nint k = start; k < end; k++)
        {
            var entry = new Vector<double>(-Unsafe.Add(ref line, k * step));
            low = Vector.MultiplyAddEstimate(entry, Unsafe.Add(ref x, k).Low, low);
            high = Vector.MultiplyAddEstimate(entry, Unsafe.Add(ref x, k).High, high);
        }

        double inverse = Unsafe.Add(ref line, i * step);
        Unsafe.Add(ref x, i).Low = low * inverse;
        Unsafe.Add(ref x, i).High = high * inverse;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Wide SumSquares(int start, int end)
    {
        var sum = default(Wide);
        foreach (ref var entry in X.Span[start..end])
        {
            sum = sum.Plus(entry, entry);
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref double BlockOf(in Panel panel) =>
        ref Unsafe.As<Vector<double>, double>(ref Unsafe.Add(ref Entries.First, (nint)panel.Offset));
}
