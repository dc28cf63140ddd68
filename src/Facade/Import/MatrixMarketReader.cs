using System.Globalization;
using System.Runtime.InteropServices;
using RationalPure.Core;
using RationalPure.Operators;

namespace RationalPure.Import;

/// <summary>
/// Reads the entries of a Matrix Market file. Memory grows with what is there, never with what the header claims.
/// </summary>
internal sealed class MatrixMarketReader(LineSource lines, MatrixMarketHeader header)
{
    private readonly EntryList entries = new();
    private readonly DecimalMarks marks = new();

    /// <summary>With <paramref name="isGraph"/>, a pattern's entries are 1.</summary>
    public static CsrMatrix ReadMatrix(LineSource lines, bool isGraph)
    {
        var header = MatrixMarketHeader.Read(lines, isGraph);
        return header.Rows == header.Columns
            ? new MatrixMarketReader(lines, header).ReadEntries().ToMatrix(header.Rows, firstIndex: 1)
            : throw lines.Fault($"the matrix is not square: it is {header.Rows} × {header.Columns}");
    }

    /// <summary>With <paramref name="isOne"/>, a single row counts as a single column.</summary>
    public static double[][] ReadVectors(LineSource lines, bool isOne)
    {
        var header = MatrixMarketHeader.Read(lines, isGraph: false);
        if (
            isOne
                ? header is { Rows: > 1, Columns: > 1 }
                : (long)header.Rows * header.Columns > MatrixMarketHeader.MaxEntries
        )
        {
            string rule = isOne
                ? "a vector has one column or one row; read several with --vectors"
                : $"the limit is {MatrixMarketHeader.MaxEntries} entries";
            throw lines.Fault($"this is {header.Rows} × {header.Columns}, but {rule}");
        }

        var entries = new MatrixMarketReader(lines, header).ReadEntries();
        if (isOne && header.Rows == 1)
        {
            entries.Columns.CopyTo(CollectionsMarshal.AsSpan(entries.Rows));
            CollectionsMarshal.AsSpan(entries.Columns).Clear();
        }

        return isOne
            ? entries.ToColumns(header.Rows * header.Columns, 1)
            : entries.ToColumns(header.Rows, header.Columns);
    }

    private EntryList ReadEntries()
    {
        List<Range> fields = [];
        int count = 0,
            row = 0,
            column = 0;
        while (MatrixMarketHeader.MoveToFields(lines, fields))
        {
            var line = lines.Line;
            if (count++ == header.Entries)
            {
                throw lines.Fault($"there are more entries than the {header.Entries} that the size line gives");
            }

            if (fields.Count != header.FieldCount)
            {
                string cause =
                    $"an entry has {Format.Count(header.FieldCount, "field")}, but this line has {fields.Count}";
                throw lines.Fault(fields.Count < header.FieldCount ? cause + ": the file may be truncated" : cause);
            }

            double value = header.IsPattern ? 1 : NumberText.ParseFinite(line[fields[^1]], lines);
            marks.See(line[fields[^1]], lines.Number);
            if (header.IsCoordinate)
            {
                entries.Add(
                    Index(line[fields[0]], header.Rows, "row"),
                    header.IsVector ? 0 : Index(line[fields[1]], header.Columns, "column"),
                    value
                );
                continue;
            }

            entries.Add(row, column, value);
            (row, column) =
                row + 1 < header.Rows ? (row + 1, column) : (header.IsSymmetric ? column + 1 : 0, column + 1);
        }

        marks.RequireSettled(Fields.Blanks);
        if (count < header.Entries)
        {
            throw lines.Fault($"the file is truncated: it ends after {count} of {header.Entries} entries");
        }

        if (header.IsSymmetric)
        {
            Mirror();
        }

        return entries;
    }

    private int Index(ReadOnlySpan<char> text, int most, string what) =>
        !long.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out long index)
            ? throw lines.Fault($"{Messages.Quote(text)} is not a {what} index")
        : index >= 1 && index <= most ? (int)index - 1
        : throw lines.Fault($"the {what} index {index} is out of range: it must be from 1 to {most}");

    /// <summary>
    /// Either triangle may be stored. An entry in both could mean its double or itself, so it is refused.
    /// </summary>
    private void Mirror()
    {
        var (rows, columns, values) = (entries.Rows, entries.Columns, entries.Values);
        var stored = Enumerable.Range(0, values.Count);
        var above = stored.Any(k => rows[k] > columns[k])
            ? stored.Where(k => rows[k] < columns[k]).Select(k => (rows[k], columns[k])).ToHashSet()
            : [];
        foreach (int k in stored.Where(k => rows[k] != columns[k]))
        {
            if (above.Count > 0 && above.Contains((columns[k], rows[k])))
            {
                throw new InvalidDataException(
                    $"The banner says symmetric, but both ({rows[k] + 1}, {columns[k] + 1}) and ({columns[k] + 1}, {rows[k] + 1}) are given: keep one triangle, or say general."
                );
            }

            entries.Add(columns[k], rows[k], values[k]);
        }
    }
}
