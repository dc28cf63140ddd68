using System.Numerics;
using System.Runtime.CompilerServices;
using RationalPure.Operators.Lanes;

namespace RationalPure.Operators.Direct;

/// <summary>Copies some columns of one panel into a dense block, a chunk of rising rows at a time. It serves one thread.</summary>
internal sealed class Gatherer(CholeskyPattern pattern, int mostRows)
{
    private readonly double[] chunk = new double[mostRows * Math.Min(Panel.MostWidth, pattern.Tallest)];
    private readonly int[] columns = new int[Panel.MostWidth];
    private Panel owner;
    private int width;

    // The place among the owner's rows at which the search for the next one starts.
    private int place;

    /// <summary>Takes the first of these rising columns, with those that the same panel owns. Returns their number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Begin(ReadOnlySpan<int> wanted)
    {
        owner = pattern.Panels[pattern.Owners[wanted[0]]];
        for (width = 0; width < wanted.Length && wanted[width] < owner.FirstColumn + owner.Width; width++)
        {
            columns[width] = wanted[width] - owner.FirstColumn;
        }

        place = columns[0];
        return width;
    }

    /// <summary>Those columns of the next rows, which the owner must have, row by row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ref double Gather(ReadOnlySpan<int> rows, LaneArray<Vector<double>> entries)
    {
        var ownersRows = pattern.RowsOf(owner);
        var block = owner.In(entries);
        var wanted = columns.AsSpan(0, width);
        int stride = owner.Stride * Vector<double>.Count;
        for (int k = 0; k < rows.Length; k++)
        {
            if (ownersRows[place] != rows[k])
            {
                place += ownersRows[place..].IndexOf(rows[k]);
            }

            var source = block.Slice(place * stride, stride);
            var target = chunk.AsSpan(k * wanted.Length, wanted.Length);
            for (int j = 0; j < wanted.Length; j++)
            {
                target[j] = source[wanted[j]];
            }

            place++;
        }

        return ref chunk[0];
    }
}
