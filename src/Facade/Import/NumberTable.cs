namespace RationalPure.Import;

/// <summary>Columns of numbers under any titles and header.</summary>
internal sealed class NumberTable
{
    private readonly LineSource lines;
    private readonly TableLayout layout;
    private readonly List<double> numbers = [];
    private readonly List<int> rowLines = [];
    private readonly List<Range> fields = [];
    private readonly DecimalMarks marks = new();

    private NumberTable(LineSource lines, int columns) => (this.lines, layout) = (lines, new(lines, columns));

    public int Columns => layout.Columns;

    /// <summary>Reads to the end. One column may also be laid out as a single row.</summary>
    public static NumberTable Read(LineSource lines, int columns)
    {
        var table = new NumberTable(lines, columns);
        table.ReadRows();
        table.marks.RequireSettled(table.layout.Separator);
        return table;
    }

    public double[] Column(int column)
    {
        var values = new double[numbers.Count / Columns];
        for (int row = 0; row < values.Length; row++)
        {
            values[row] = numbers[row * Columns + (layout.IsSwapped ? 1 - column : column)];
        }

        return values;
    }

    public int LineOf(int row) => rowLines[row];

    private void ReadRows()
    {
        var line = Fields.WithoutComment(lines.Line);
        int firstCount = ReadRow(line);
        bool everyRowHasComma = Columns == 1 && !layout.HasIndex && HasBareComma(line),
            mayBeNumberedHeader = Columns == 2 && !layout.HasHeader && lines.Line is ['0', _, '1'];
        if (Columns > 1 || layout.HasIndex)
        {
            RequireColumns(firstCount, lines.Number);
        }

        while (lines.MoveNext())
        {
            line = Fields.WithoutComment(lines.Line);
            if (TableLayout.HasContent(line))
            {
                int count = ReadRow(line);
                RequireColumns(firstCount, rowLines[0]);
                RequireColumns(count, lines.Number);
                everyRowHasComma = everyRowHasComma && HasBareComma(line);
                mayBeNumberedHeader = mayBeNumberedHeader && !HasBareInteger(line);
            }
        }

        if (rowLines.Count > 1)
        {
            RequireUnambiguous(everyRowHasComma, mayBeNumberedHeader);
        }
    }

    /// <summary>Takes the numbers of the current line, and returns their count.</summary>
    private int ReadRow(ReadOnlySpan<char> line)
    {
        Fields.Split(line, layout.Separator == '\t' ? Fields.Blanks : layout.Separator, fields);
        int first = layout.HasIndex ? 1 : 0;
        for (int i = first; i < fields.Count; i++)
        {
            numbers.Add(NumberText.ParseFinite(line[fields[i]], lines));
            marks.See(line[fields[i]], lines.Number);
        }

        rowLines.Add(
            rowLines.Count < LineSource.MaxRows
                ? lines.Number
                : throw lines.Fault($"there are more rows than the limit of {LineSource.MaxRows}")
        );
        return Math.Max(fields.Count - first, 0);
    }

    private static bool HasBareComma(ReadOnlySpan<char> line) => line.Contains(',') && !line.Contains('"');

    private bool HasBareInteger(ReadOnlySpan<char> line) =>
        !line[fields[0]].ContainsAny(".,e") || !line[fields[1]].ContainsAny(".,e");

    private void RequireColumns(int count, int line)
    {
        if (count != Columns)
        {
            string hint =
                layout.HasIndex ? " after its index"
                : count == Columns + 1 ? "; if the first is a row index, save the file without it"
                : "";
            throw LineSource.FaultAt(line, $"a row must have {layout.Expected}, but this has {count}{hint}");
        }
    }

    private void RequireUnambiguous(bool everyRowHasComma, bool mayBeNumberedHeader)
    {
        // Rows 0,10 then 1,20 then 2,30 are more likely an index and a value than decimal commas.
        double start = Math.Floor(numbers[0]);
        if (
            everyRowHasComma
            && start is 0 or 1
            && numbers.Index().All(row => Math.Floor(row.Item) == start + row.Index)
        )
        {
            throw LineSource.FaultAt(
                rowLines[0],
                "the commas could be decimal marks or follow a row index: save the file without its index, or with decimal points"
            );
        }

        // pandas heads unnamed columns 0,1, and writes every other whole number as 2.0.
        if (mayBeNumberedHeader)
        {
            throw LineSource.FaultAt(
                rowLines[0],
                "0 and 1 could be a sample or the columns' names: delete the line, or keep the sample by putting a header above it"
            );
        }
    }
}
