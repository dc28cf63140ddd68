namespace RationalPure.Operators.Sums;

/// <summary>One function applied to one vector.</summary>
internal readonly record struct Cell(int Function, int Vector);

/// <summary>A value for each function and vector.</summary>
internal sealed class Table<T>
{
    private readonly T[] values;

    public Table(int functions, int vectors, Func<Cell, T> valueOf)
    {
        Functions = functions;
        Vectors = vectors;
        values = [.. Cells.Select(valueOf)];
    }

    public int Functions { get; }

    public int Vectors { get; }

    /// <summary>The first function's cells, then those of the next.</summary>
    public IEnumerable<Cell> Cells =>
        Enumerable.Range(0, Functions * Vectors).Select(k => new Cell(k / Vectors, k % Vectors));

    /// <summary>For each function, what this makes of its value for each vector.</summary>
    public TResult[][] ByFunction<TResult>(Func<T, TResult> convert) =>
        [
            .. Enumerable
                .Range(0, Functions)
                .Select(f => values.Skip(f * Vectors).Take(Vectors).Select(convert).ToArray()),
        ];

    public T this[Cell cell]
    {
        get => values[cell.Function * Vectors + cell.Vector];
        set => values[cell.Function * Vectors + cell.Vector] = value;
    }
}
