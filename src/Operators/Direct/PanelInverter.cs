using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RationalPure.Operators.Lanes;

namespace RationalPure.Operators.Direct;

/// <summary>
/// Turns one panel of a factor into the same entries of Z = −(L·Lᵀ)⁻¹, once the later panels are turned. For its columns J
/// and the rows I below them, Takahashi's equations are
/// <code>
/// X = −L_JJ⁻¹,   U = −L_IJ·X,   Z_IJ = −Z_II·U,   Z_JJ = −Xᵀ·X − Z_IJᵀ·U.
/// </code>
/// The signs let the kernel subtract throughout. X and U are kept in slivers of <see cref="Wide.Lanes"/> columns, and
/// threads may take slivers apart within each of the three stages. It serves one panel at a time.
/// </summary>
internal sealed class PanelInverter
{
    /// <summary>This many rows stay in cache while every sliver passes over them.</summary>
    public const int RowsPerChunk = 16 * Tiles.Height;

    private readonly CholeskyPattern pattern;
    private readonly LaneArray<Vector<double>> entries;
    private readonly LaneArray<Wide> x;
    private readonly LaneArray<Wide> u;
    private readonly int[] counting;

    public PanelInverter(CholeskyPattern pattern, LaneArray<Vector<double>> entries)
    {
        this.pattern = pattern;
        this.entries = entries;
        x = new(pattern.Panels.Max(panel => SliversOf(panel) * panel.Width));
        u = new(1 + pattern.Panels.Max(panel => SliversOf(panel) * panel.Below));
        counting = [.. Enumerable.Range(0, pattern.Tallest)];
    }

    public static int SliversOf(in Panel panel) => (panel.Width + Wide.Lanes - 1) / Wide.Lanes;

    /// <summary>The first stage: X and U, for the slivers from <paramref name="start"/> up to <paramref name="end"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Divide(in Panel panel, int start, int end)
    {
        var block = panel.In(entries);
        int stride = panel.Stride * Vector<double>.Count;
        for (int sliver = start; sliver < end; sliver++)
        {
            InvertCorner(block, stride, sliver * Wide.Lanes, x.Span.Slice(sliver * panel.Width, panel.Width));
        }

        u.Span[(start * panel.Below)..(end * panel.Below)].Clear();
        for (int first = 0; first < panel.Below; first += RowsPerChunk)
        {
            var rows = counting.AsSpan(first, Math.Min(RowsPerChunk, panel.Below - first));
            for (int sliver = start; sliver < end; sliver++)
            {
                // X is lower triangular.
                int skipped = sliver * Wide.Lanes;
                var below = new Tiles(
                    ref block[(panel.Width + first) * stride + skipped],
                    stride,
                    1,
                    panel.Width - skipped
                );
                below.Subtract(
                    ref x.Span[sliver * panel.Width + skipped],
                    ref u.Span[sliver * panel.Below].Low,
                    rows,
                    2,
                    1
                );
            }
        }
    }

    /// <summary>The second stage: Z_IJ. Z_II lies in the panels that own the rows I, below their diagonals.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WriteBelow(in Panel panel, int start, int end, Gatherer gatherer, CancellationToken cancellation)
    {
        Clear(panel, start, end);
        var rows = pattern.RowsOf(panel)[panel.Width..];
        for (int own = 0, past; own < rows.Length; own = past)
        {
            cancellation.ThrowIfCancellationRequested();
            int width = gatherer.Begin(rows[own..]);
            past = own + width;
            for (int first = own; first < rows.Length; first += RowsPerChunk)
            {
                int last = Math.Min(rows.Length, first + RowsPerChunk);
                ref double chunk = ref gatherer.Gather(rows[first..last], entries);

                // The rows past the owner's own stand for their transposes too.
                int mirrored = Math.Clamp(past, first, last);
                var plain = new Tiles(ref chunk, width, 1, width);
                var transposed = new Tiles(
                    ref Unsafe.Add(ref chunk, (mirrored - first) * width),
                    1,
                    width,
                    last - mirrored
                );
                for (int sliver = start; sliver < end; sliver++)
                {
                    int top = sliver * panel.Below;
                    Subtract(plain, ref u.Span[top + own], panel, sliver, panel.Width + first, last - first);
                    if (mirrored < last)
                    {
                        Subtract(transposed, ref u.Span[top + mirrored], panel, sliver, panel.Width + own, width);
                    }
                }
            }
        }
    }

    /// <summary>The third stage: Z_JJ, on and below its diagonal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WriteCorner(in Panel panel, int start, int end)
    {
        for (int sliver = start; sliver < end; sliver++)
        {
            for (int first = sliver * Wide.Lanes; first < panel.Width; first += Wide.Lanes)
            {
                ref double left = ref Unsafe.As<Wide, double>(ref x.Span[first / Wide.Lanes * panel.Width + first]);
                var transposed = new Tiles(ref left, 1, Wide.Lanes, panel.Width - first);
                int count = Math.Min(Wide.Lanes, panel.Width - first);
                Subtract(transposed, ref x.Span[sliver * panel.Width + first], panel, sliver, first, count);
            }
        }

        var block = panel.In(entries);
        int stride = panel.Stride * Vector<double>.Count;
        for (int first = 0; first < panel.Below; first += RowsPerChunk)
        {
            var transposed = new Tiles(
                ref block[(panel.Width + first) * stride],
                1,
                stride,
                Math.Min(RowsPerChunk, panel.Below - first)
            );
            for (int sliver = start; sliver < end; sliver++)
            {
                int skipped = sliver * Wide.Lanes;
                Subtract(
                    transposed.From(skipped),
                    ref u.Span[sliver * panel.Below + first],
                    panel,
                    sliver,
                    skipped,
                    panel.Width - skipped
                );
            }
        }
    }

    /// <summary>Copies Z_JJ above its diagonal, so that earlier panels can gather whole rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MirrorCorner(in Panel panel)
    {
        var block = panel.In(entries);
        int stride = panel.Stride * Vector<double>.Count;
        for (int row = 1; row < panel.Width; row++)
        {
            for (int column = 0; column < row; column++)
            {
                block[column * stride + row] = block[row * stride + column];
            }
        }
    }

    /// <summary>The columns of X from <paramref name="first"/> on, by forward substitution. The rows before that are 0, and are left out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void InvertCorner(Span<double> block, int stride, int first, Span<Wide> sliver)
    {
        for (int row = first; row < sliver.Length; row++)
        {
            var sum = default(Wide);
            for (int k = first; k < row; k++)
            {
                sum = sum.Plus(Wide.All(block[row * stride + k]), sliver[k]);
            }

            double inverse = block[row * stride + row];
            sliver[row] = sum * Wide.All(-inverse);
            if (row - first < Wide.Lanes)
            {
                MemoryMarshal.Cast<Wide, double>(sliver)[row * Wide.Lanes + row - first] = -inverse;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Clear(in Panel panel, int start, int end)
    {
        var block = entries.Span.Slice((int)panel.Offset, panel.Stride * panel.Height);
        int count = Math.Min(2 * end, panel.Stride) - 2 * start;
        if (count == panel.Stride)
        {
            block.Clear();
            return;
        }

        for (int row = 0; row < panel.Height; row++)
        {
            block.Slice(row * panel.Stride + 2 * start, count).Clear();
        }
    }

    /// <summary>Subtracts left·right from some rows of one sliver of the panel.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Subtract(Tiles left, ref Wide right, in Panel panel, int sliver, int firstRow, int rows)
    {
        ref var target = ref Unsafe.Add(ref entries.First, (nint)panel.Offset + 2 * sliver);
        int gap = 2 * sliver + 1 < panel.Stride ? 1 : 0;
        left.Subtract(ref right, ref target, counting.AsSpan(firstRow, rows), panel.Stride, gap);
    }
}
