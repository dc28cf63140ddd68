using System.Numerics;
using System.Runtime.CompilerServices;
using RationalPure.Operators.Lanes;

namespace RationalPure.Operators.Direct;

/// <summary>
/// The inverse of a matrix on the pattern of its factor, in the memory of one (Lin, Yang, Meza, Lu, Ying and E's
/// SelInv). Cores share the columns of each panel at the top of the tree, and then its subtrees. No result depends on
/// their number. It serves one caller.
/// </summary>
internal sealed class SelectedInverse(CholeskyPattern pattern, LaneArray<Vector<double>> entries)
{
    // A core is worth waking for this many flops.
    private const double LeastFlopsOfPiece = 1e6;

    private readonly Pool<PanelInverter> inverters = new(() => new(pattern, entries));
    private readonly Pool<Gatherer> gatherers = new(() => new(pattern, PanelInverter.RowsPerChunk));

    public LaneArray<Vector<double>> Entries => entries;

    /// <summary>Writes a factor's inverse to the entries, which may be the factor's own.</summary>
    public void Invert(SupernodalFactor factor, CancellationToken cancellation)
    {
        if (!Unsafe.AreSame(ref factor.Entries.First, ref entries.First))
        {
            factor.Entries.Span.CopyTo(entries.Span);
        }
        var schedule = pattern.Schedule;
        for (int run = schedule.Top.Length - 1; run >= 0; run--)
        {
            Invert(schedule.Top[run], Environment.ProcessorCount, cancellation);
        }

        WorkerPool.For(
            schedule.Subtrees.Length,
            k => Invert(schedule.Subtrees[k], cores: 1, cancellation),
            cancellation
        );
    }

    /// <summary>The inverse's diagonal, in the caller's order of rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Diagonal()
    {
        double[] diagonal = LongArray.Undefined<double>(pattern.Pencil.Size);
        foreach (var panel in pattern.Panels)
        {
            var block = panel.In(entries);
            for (int column = 0; column < panel.Width; column++)
            {
                diagonal[pattern.Pencil.Original(panel.FirstColumn + column)] = -block[
                    column * (panel.Stride * Vector<double>.Count + 1)
                ];
            }
        }

        return diagonal;
    }

    /// <summary>One entry, by its row and column in the caller's order; null if it lies outside the factor's pattern.</summary>
    public double? Entry(int row, int column)
    {
        int one = pattern.Pencil.Place(row);
        int other = pattern.Pencil.Place(column);
        var panel = pattern.Panels[pattern.Owners[Math.Min(one, other)]];
        int place = pattern.RowsOf(panel).BinarySearch(Math.Max(one, other));
        int stride = panel.Stride * Vector<double>.Count;
        return place < 0 ? null : -panel.In(entries)[place * stride + Math.Min(one, other) - panel.FirstColumn];
    }

    /// <summary>The trace of the inverse times M, whose entries lie in the pattern.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double TraceWithMass()
    {
        var pencil = pattern.Pencil;
        var (starts, columns, _, _) = pencil.Matrix;
        var sum = default(ExactSum);
        foreach (var panel in pattern.Panels)
        {
            var rows = pattern.RowsOf(panel);
            var block = panel.In(entries);
            int stride = panel.Stride * Vector<double>.Count;
            for (int column = 0; column < panel.Width; column++)
            {
                int own = panel.FirstColumn + column;
                sum = sum.Plus(pencil.MassDiagonal[own], block[column * stride + column]);
                for (int k = starts[own]; k < starts[own + 1] && pencil.Masses is not null; k++)
                {
                    if (columns[k] > own && pencil.Masses[k] != 0)
                    {
                        sum = sum.Plus(2 * pencil.Masses[k], block[rows.BinarySearch(columns[k]) * stride + column]);
                    }
                }
            }
        }

        return -sum.Value;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Invert(PanelRun run, int cores, CancellationToken cancellation)
    {
        using var inverterLoan = inverters.Borrow();
        using var gatherer = gatherers.Borrow();
        var inverter = inverterLoan.Value;
        for (int index = run.End - 1; index >= run.Start; index--)
        {
            var panel = pattern.Panels[index];
            int slivers = PanelInverter.SliversOf(panel);
            double flops = 2.0 * panel.Width * panel.Height * panel.Height;
            int pieces = (int)Math.Min(Math.Min(cores, slivers), flops / LeastFlopsOfPiece);
            if (pieces > 1)
            {
                InvertInPieces(panel, pieces, inverter, cancellation);
            }
            else
            {
                inverter.Divide(panel, 0, slivers);
                inverter.WriteBelow(panel, 0, slivers, gatherer.Value, cancellation);
                inverter.WriteCorner(panel, 0, slivers);
            }

            inverter.MirrorCorner(panel);
        }
    }

    private void InvertInPieces(Panel panel, int pieces, PanelInverter inverter, CancellationToken cancellation)
    {
        WorkerPool.For(pieces, piece => inverter.Divide(panel, StartOf(piece), StartOf(piece + 1)), cancellation);
        WorkerPool.For(pieces, WriteBelow, cancellation);
        WorkerPool.For(pieces, piece => inverter.WriteCorner(panel, StartOf(piece), StartOf(piece + 1)), cancellation);

        int StartOf(int piece) => piece * PanelInverter.SliversOf(panel) / pieces;

        void WriteBelow(int piece)
        {
            using var gatherer = gatherers.Borrow();
            inverter.WriteBelow(panel, StartOf(piece), StartOf(piece + 1), gatherer.Value, cancellation);
        }
    }
}
