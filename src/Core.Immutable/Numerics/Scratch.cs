using System.Buffers;

namespace RationalPure.Core.Numerics;

/// <summary>A zeroed column-major matrix, or a vector, borrowed from the array pool until it is disposed.</summary>
internal readonly struct Scratch : IDisposable
{
    private readonly double[] buffer;

    public Scratch(int rows, int columns = 1)
    {
        (Rows, Columns) = (rows, columns);
        buffer = ArrayPool<double>.Shared.Rent(checked(rows * columns));
        Span.Clear();
    }

    public int Rows { get; }

    public int Columns { get; }

    public Span<double> Span => buffer.AsSpan(0, Rows * Columns);

    public ref double this[int row, int column] => ref buffer[column * Rows + row];

    public Span<double> Column(int column) => buffer.AsSpan(column * Rows, Rows);

    public void Dispose() => ArrayPool<double>.Shared.Return(buffer);
}
