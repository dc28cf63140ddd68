using RationalPure.Core;

namespace RationalPure.Import;

/// <summary>An entry as a file gives it, which may lie outside the matrix. Its indices count from 0.</summary>
internal readonly record struct Entry(long Row, long Column, double Value);

/// <summary>The entries of a matrix, from the ways in which binary files lay them out.</summary>
internal static class Layouts
{
    public static IEnumerable<Entry> Dense(int rows, int columns, Func<int, int, double> valueAt) =>
        from row in Enumerable.Range(0, rows)
        from column in Enumerable.Range(0, columns)
        select new Entry(row, column, valueAt(row, column));

    public static IEnumerable<Entry> ByRows(int[] starts, int[] columns, double[] values) =>
        from slot in Slots(starts, Math.Min(columns.Length, values.Length))
        select new Entry(slot.Line, columns[slot.Place], values[slot.Place]);

    public static IEnumerable<Entry> ByColumns(int[] starts, int[] rows, double[] values) =>
        ByRows(starts, rows, values).Select(entry => new Entry(entry.Column, entry.Row, entry.Value));

    /// <summary>Each place in use among <paramref name="capacity"/>, with the compressed row or column that it is in.</summary>
    public static IEnumerable<(int Line, int Place)> Slots(int[] starts, int capacity)
    {
        bool rises = starts.Zip(starts.Skip(1)).All(pair => pair.First <= pair.Second);
        if (!(rises && starts is [0, .., var last] && last <= capacity))
        {
            throw new InvalidDataException(
                "The sparse matrix is damaged: its pointers do not fit its indices and values."
            );
        }

        return from line in Enumerable.Range(0, starts.Length - 1)
            from place in Enumerable.Range(starts[line], starts[line + 1] - starts[line])
            select (line, place);
    }

    public static int[] Indices(double[] numbers) =>
        Array.ConvertAll(numbers, number =>
            number == (int)number
                ? (int)number
                : throw new InvalidDataException(
                    $"The file is damaged: it has {Format.Of(number)} for an index or a size."
                )
        );
}
