using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RationalPure.Operators.Lanes;

namespace RationalPure.Operators.Direct;

/// <summary>A supernode, or a slice of a wide one. It is stored by rows, each padded with zeros to whole vectors.</summary>
/// <param name="FirstColumn">Its first column.</param>
/// <param name="Width">The number of its columns.</param>
/// <param name="FirstRow">Where its rows start in the pattern's list. The first are its own columns.</param>
/// <param name="Height">The number of its rows.</param>
/// <param name="Offset">The vector of the factor at which it starts.</param>
internal readonly record struct Panel(int FirstColumn, int Width, int FirstRow, int Height, long Offset)
{
    /// <summary>A slice this wide, transposed, fits a core's second-level cache.</summary>
    public const int MostWidth = 128;

    /// <summary>The vectors in a row.</summary>
    public int Stride => VectorsFor(Width);

    public int Below => Height - Width;

    public long End => Offset + (long)Stride * Height;

    /// <summary>Its part of a factor's entries.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> In(LaneArray<Vector<double>> entries) =>
        MemoryMarshal.Cast<Vector<double>, double>(entries.Span.Slice((int)Offset, Stride * Height));

    public static int VectorsFor(int entries) =>
        (int)((uint)(entries + Vector<double>.Count - 1) / (uint)Vector<double>.Count);
}

/// <summary>The rows of an earlier panel that are columns of a later one, by their places among its own rows.</summary>
internal readonly record struct Update(int Source, int Start, int End);
