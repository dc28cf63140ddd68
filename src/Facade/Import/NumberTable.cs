using System.Text.RegularExpressions;
using RationalPure.Core;

namespace RationalPure.Import;

/// <summary>Some columns of numbers, from a table with any titles, header, index and further columns.</summary>
internal sealed partial class NumberTable
{
    private readonly LineSource lines;
    private readonly TableLayout layout;
    private readonly List<int> rowLines = [];
    private readonly List<Range> fields = [];
    private readonly DecimalMarks marks = new();
    private readonly int firstLine;

    // What every row so far has been.
    private bool indexCounts = true,
        indexIsLabel = true,
        mayBeTwoIntegers = true,
        hasNoBareInteger = true;
    private double firstIndex;

    private NumberTable(LineSource lines, int wanted)
    {
        (this.lines, layout) = (lines, new(lines, wanted));
        firstLine = lines.Number;
    }

    private int First => layout.Margin + (layout.HasIndex ? 1 : 0);

    /// <summary>The samples, and in words where they came from.</summary>
    public static (Samples Samples, string Source) ReadSamples(LineSource lines, (string Z, string F)? chosen)
    {
        var table = new NumberTable(lines, 2);
        var (names, width) = (table.layout.Names, table.layout.Width);
        bool mayBeNumberedHeader = !table.layout.HasHeader && lines.Line is ['0', _, '1'];

        // An index and one column are z and f.
        int first = Math.Max(table.layout.Margin, Math.Min(table.First, width - 2));
        int[] columns = chosen is var (z, f)
            ? [ColumnChoice.Find(z, names, width), ColumnChoice.Find(f, names, width)]
            : ColumnChoice.ByHeader(names, first, width) ?? throw table.Miscount(width - table.First, table.firstLine);
        double[][] numbers = table.Read(columns);
        bool dropsIndex = chosen is null && table.layout.HasIndex && first > 0;
        if (
            dropsIndex
            && (
                table.layout.IsIndexInDoubt
                    ? !table.indexCounts
                    : !table.indexIsLabel && !names.Skip(1).All(ColumnChoice.IsKnownName)
            )
        )
        {
            throw LineSource.FaultAt(
                table.firstLine,
                $"the first column has no name, but does not look like a row index: {ColumnChoice.Ask}"
            );
        }

        // pandas heads unnamed columns 0,1, and writes every other whole number as 2.0.
        if (mayBeNumberedHeader && table.hasNoBareInteger && table.rowLines.Count > 1)
        {
            throw LineSource.FaultAt(
                table.firstLine,
                "0 and 1 could be a sample or the columns' names: delete the line, or keep the sample by putting a header above it"
            );
        }

        return (
            Samples.Create(numbers[0], numbers[1], row => $"line {table.rowLines[row]}"),
            SourceOf(table.rowLines.Count, columns, names)
        );
    }

    public static string SourceOf(int rows, int[] columns, string[] names) =>
        $"{Format.Count(rows, "row")}, with z from {ColumnChoice.Describe(columns[0], names)} and f from {ColumnChoice.Describe(columns[1], names)}";

    /// <summary>Every column but an index. With <paramref name="isOne"/> there must be one column, or one row.</summary>
    public static double[][] ReadVectors(LineSource lines, bool isOne)
    {
        var table = new NumberTable(lines, isOne ? 1 : 0);
        double[][] columns = table.Read([.. Enumerable.Range(table.First, table.layout.Width - table.First)]);
        bool isRow = isOne && table.rowLines.Count == 1 && !table.layout.HasIndex;
        return table.layout.IsIndexInDoubt && !table.indexCounts
                ? throw LineSource.FaultAt(
                    table.firstLine,
                    "there is one more column than the header names, and the first does not count the rows"
                )
            : isRow
                ?
                [
                    [.. columns.Select(column => column[0])],
                ]
            : isOne && columns.Length > 1 ? throw table.Miscount(columns.Length, table.firstLine)
            : table.mayBeTwoIntegers && table.layout.Names.Length == 0
                ? throw LineSource.FaultAt(
                    table.firstLine,
                    "the commas could be decimal marks, follow a row index or part two columns: for one vector put a header of one word above it, and read several with --vectors"
                )
            : columns;
    }

    private double[][] Read(int[] columns)
    {
        List<double>[] numbers = [.. columns.Select(_ => new List<double>())];
        do
        {
            var line = Fields.WithoutComment(lines.Line);

            // An empty row is nothing in a wide table, but in a single column it is a value that is missing.
            if (TableLayout.HasContent(line) || (layout.Width == 1 && line.Contains('"')))
            {
                Split(line, columns.Max());
                for (int k = 0; k < columns.Length; k++)
                {
                    var field = line[fields[columns[k]]];
                    numbers[k].Add(NumberText.ParseFinite(field, lines));
                    marks.See(field, lines.Number);
                    hasNoBareInteger &= rowLines.Count == 0 || field.ContainsAny(".,e");
                }

                Observe(line);
                rowLines.Add(
                    rowLines.Count < LineSource.MaxRows
                        ? lines.Number
                        : throw lines.Fault($"there are more rows than the limit of {LineSource.MaxRows}")
                );
            }
        } while (lines.MoveNext());

        marks.RequireSettled(layout.Separator);
        return Array.ConvertAll(numbers, column => column.ToArray());
    }

    private void Split(ReadOnlySpan<char> line, int lastWanted)
    {
        Fields.Split(line, layout.Separator, fields);

        // Only a separator that keeps its place can tell that it is a last, unwanted field that is empty.
        bool mayBeShort =
            layout.Names.Length > 0
            && fields.Count > lastWanted
            && (layout.Separator == '\t' ? !lines.IsIndented : layout.Separator != Fields.Blanks);
        if (fields.Count == layout.Width || (mayBeShort && fields.Count < layout.Width))
        {
            return;
        }

        // Tabs and spaces are often mixed.
        if (layout.Separator == '\t')
        {
            Fields.Split(line, Fields.Blanks, fields);
        }

        if (fields.Count != layout.Width)
        {
            throw fields.Count == 0 ? lines.Fault("a value is missing") : Miscount(fields.Count - First, lines.Number);
        }
    }

    private void Observe(ReadOnlySpan<char> line)
    {
        mayBeTwoIntegers = mayBeTwoIntegers && layout.Separator != ',' && TwoIntegers().IsMatch(line);
        if (layout.HasIndex)
        {
            bool isNumber = NumberText.TryParse(line[fields[0]], out double index);
            firstIndex = rowLines.Count == 0 ? index : firstIndex;
            indexCounts &= isNumber && firstIndex is 0 or 1 && index == firstIndex + rowLines.Count;
            indexIsLabel &= !isNumber || !line[fields[0]].ContainsAny(".,eE");
        }
    }

    private InvalidDataException Miscount(int count, int line)
    {
        string has = $"{count}{(layout.HasIndex ? " after its index" : "")}";
        return LineSource.FaultAt(
            line,
            count != layout.Width - First && layout.Width - First > 2
                    ? $"a row must have {layout.Width - First} fields as the first has, but this has {has}"
                : layout.Wanted == 1 ? $"a row must have one number, but this has {has}; read a table with --vectors"
                : count == 2 && line == firstLine
                    ? $"the header names no z, which may be in the index: {ColumnChoice.Ask}"
                : $"a row must have {(layout.Wanted == 0 ? "as many numbers as the first" : layout.Expected)}, but this has {has}{(count > 2 && line == firstLine ? $": {ColumnChoice.Ask}" : "")}"
        );
    }

    // A fraction that starts with 0, as in 1,05, is no integer.
    [GeneratedRegex(@"^(0|-?[1-9]\d*),(0|[1-9]\d*)$")]
    private static partial Regex TwoIntegers();
}
