using System.Globalization;
using System.Runtime.InteropServices;
using RationalPure.Operators;

namespace RationalPure.Import;

/// <summary>
/// Reads the entries of a Matrix Market file. Memory grows with what is there, never with what the header claims.
/// </summary>
internal sealed class MatrixMarketReader(LineSource lines, MatrixMarketHeader header)
{
    private const int EmptyRows = 1_000_000;

    private readonly List<int> rows = [];
    private readonly List<int> columns = [];
    private readonly List<double> values = [];
    private readonly DecimalMarks marks = new();

    public static CsrMatrix ReadMatrix(LineSource lines)
    {
        var header = MatrixMarketHeader.Read(lines);
        return header.Rows == header.Columns
            ? new MatrixMarketReader(lines, header).ToMatrix()
            : throw lines.Fault($"the matrix is not square: it is {header.Rows} × {header.Columns}");
    }

    public static double[] ReadVector(LineSource lines)
    {
        var header = MatrixMarketHeader.Read(lines);
        return header.Rows == 1 || header.Columns == 1
            ? new MatrixMarketReader(lines, header).ToVector()
            : throw lines.Fault($"a vector has one column or one row, but this is {header.Rows} × {header.Columns}");
    }

    public static double[][] ReadVectors(LineSource lines)
    {
        var header = MatrixMarketHeader.Read(lines);
        return (long)header.Rows * header.Columns <= MatrixMarketHeader.MaxEntries
            ? new MatrixMarketReader(lines, header).ToVectors()
            : throw lines.Fault(
                $"{header.Rows} × {header.Columns} entries are more than the limit of {MatrixMarketHeader.MaxEntries}"
            );
    }

    private double[][] ToVectors()
    {
        ReadEntries();
        double[][] vectors = [.. Enumerable.Range(0, header.Columns).Select(_ => new double[header.Rows])];
        for (int k = 0; k < values.Count; k++)
        {
            vectors[columns[k]][rows[k]] += values[k];
        }

        return vectors;
    }

    private double[] ToVector()
    {
        ReadEntries();
        var vector = new double[Math.Max(header.Rows, header.Columns)];
        for (int k = 0; k < values.Count; k++)
        {
            vector[rows[k] + columns[k]] += values[k];
        }

        return vector;
    }

    private CsrMatrix ToMatrix()
    {
        ReadEntries();

        // Some rows may be zero, as of a graph's lone vertices, but a size line alone must not claim much memory.
        return values.Count + EmptyRows >= header.Rows
            ? CsrAssembly.Build(
                header.Rows,
                CollectionsMarshal.AsSpan(rows),
                CollectionsMarshal.AsSpan(columns),
                CollectionsMarshal.AsSpan(values),
                firstIndex: 1
            )
            : throw new InvalidDataException(
                $"The matrix is not positive definite: {values.Count} entries cannot fill a diagonal of {header.Rows}."
            );
    }

    private void ReadEntries()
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

            if (fields.Count != (header.IsCoordinate ? 3 : 1))
            {
                string cause =
                    $"an entry is {(header.IsCoordinate ? "a row, a column and a value" : "one value")}, but this line has {fields.Count} fields";
                throw lines.Fault(
                    fields.Count < 3 && header.IsCoordinate ? cause + ": the file may be truncated" : cause
                );
            }

            double value = NumberText.ParseFinite(line[fields[^1]], lines);
            marks.See(line[fields[^1]], lines.Number);
            if (header.IsCoordinate)
            {
                Add(
                    Index(line[fields[0]], header.Rows, "row"),
                    Index(line[fields[1]], header.Columns, "column"),
                    value
                );
                continue;
            }

            Add(row, column, value);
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
    }

    private int Index(ReadOnlySpan<char> text, int most, string what) =>
        !long.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out long index)
            ? throw lines.Fault($"{Messages.Quote(text)} is not a {what} index")
        : index >= 1 && index <= most ? (int)index - 1
        : throw lines.Fault($"the {what} index {index} is out of range: it must be from 1 to {most}");

    private void Add(int row, int column, double value)
    {
        if (value != 0)
        {
            rows.Add(row);
            columns.Add(column);
            values.Add(value);
        }
    }

    /// <summary>
    /// Either triangle may be stored. An entry in both could mean its double or itself, so it is refused.
    /// </summary>
    private void Mirror()
    {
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

            Add(columns[k], rows[k], values[k]);
        }
    }
}
