using System.Text.RegularExpressions;

namespace RationalPure.Files;

/// <summary>Columns of numbers under any titles and header. The first row of numbers fixes the separator.</summary>
internal sealed partial class NumberTable
{
    // A comma comes last, so that it is a decimal mark wherever something else parts the columns.
    private const string Separators = ";\t| ,";
    private const int MaxPreambleLines = 1000;

    private readonly LineSource lines;
    private readonly int columns;
    private readonly List<double> numbers = [];
    private readonly List<int> rowLines = [];
    private readonly List<Range> fields = [];
    private readonly DecimalMarks marks = new();

    // Whether the header puts z in the second column.
    private bool isSwapped;

    private NumberTable(LineSource lines, int columns) => (this.lines, this.columns) = (lines, columns);

    /// <summary>Reads to the end. One column may also be laid out as a single row.</summary>
    public static NumberTable Read(LineSource lines, int columns)
    {
        var table = new NumberTable(lines, columns);
        table.ReadRows(table.SkipPreamble());
        table.marks.RequireSettled();
        return table;
    }

    public double[] Column(int column)
    {
        var values = new double[numbers.Count / columns];
        for (int row = 0; row < values.Length; row++)
        {
            values[row] = numbers[row * columns + (isSwapped ? 1 - column : column)];
        }

        return values;
    }

    public int LineOf(int row) => rowLines[row];

    private bool MoveToContent()
    {
        while (lines.MoveNext())
        {
            isSwapped |= columns == 2 && numbers.Count == 0 && ValuesBeforePoints().IsMatch(lines.Line);
            if (!Fields.WithoutComment(lines.Line).Trim(Separators + "\"").IsEmpty)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Moves to the first row of numbers, and returns its separator.</summary>
    private char SkipPreamble()
    {
        (string Text, int Line)? above = null;
        InvalidDataException? firstSlip = null;
        for (int skipped = 0; skipped < MaxPreambleLines && MoveToContent(); skipped++)
        {
            var line = Fields.WithoutComment(lines.Line);
            if (SeparatorOf(line) is { } separator)
            {
                return above is var (text, number) ? CheckHeader(text, number, separator) : separator;
            }

            firstSlip ??= NumberText.StartsLikeNumber(line.TrimStart('"'))
                ? lines.Fault($"{Messages.Quote(line)} is not a row of {Expected}")
                : null;
            above = (line.ToString(), lines.Number);
        }

        throw firstSlip
            ?? new InvalidDataException(
                $"There is no row of {Expected}{(lines.Number < MaxPreambleLines ? "" : $" in the first {lines.Number} lines")}."
            );
    }

    private string Expected => columns == 1 ? "one number" : "two numbers, z and f(z)";

    /// <summary>The separator that makes the line all numbers, preferring one that gives the right count.</summary>
    private char? SeparatorOf(ReadOnlySpan<char> line)
    {
        char? fallback = null;
        foreach (char separator in Separators)
        {
            Fields.Split(line, separator, fields);
            bool isNumeric = fields.Count > 0;
            foreach (var field in fields)
            {
                isNumeric = isNumeric && NumberText.TryParse(line[field], out _);
            }

            if (isNumeric && fields.Count == columns)
            {
                return separator;
            }

            fallback ??= isNumeric ? separator : null;
        }

        return fallback;
    }

    /// <summary>
    /// The line above the numbers must not be a row with a slip in it, which would be dropped in silence.
    /// </summary>
    private char CheckHeader(string header, int line, char separator)
    {
        // Under a header of two names, "1,5" is two numbers, not one and a half.
        Fields.Split(header, ',', fields);
        if (
            columns == 1
            && header.Contains(',')
            && fields.Count <= 2
            && !header.Contains(' ')
            && lines.Line.Contains(',')
            && !lines.Line.ContainsAny("\";")
        )
        {
            separator = ',';
        }

        Fields.Split(header, separator, fields);

        bool hasRowShape = fields.Count == columns || fields.Count == columns + 1;
        bool isSlip =
            fields.Count > 0
            && (
                hasRowShape
                    ? fields.Exists(field =>
                        NumberText.StartsLikeNumber(header.AsSpan(field)) || Fields.IsMissingValue(header.AsSpan(field))
                    )
                    : !header.Any(char.IsLetter) && header.Any(char.IsDigit)
            );
        return isSlip
            ? throw LineSource.FaultAt(
                line,
                $"{Messages.Quote(header)} is not a row of {Expected}: mend it, or if it is a heading start it with #"
            )
            : separator;
    }

    [GeneratedRegex(
        @"^[#%\s""]*(f|y|f\([zx]\))[\s"",;|]+[zx][\s"",;]*$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex ValuesBeforePoints();

    /// <summary>Rows 0,10 then 1,20 then 2,30 are more likely an index and a value than decimal commas.</summary>
    private void RequireNoIndexColumn(bool everyRowHasComma)
    {
        double start = Math.Floor(numbers[0]);
        if (
            everyRowHasComma
            && rowLines.Count > 1
            && start is 0 or 1
            && numbers.Index().All(row => Math.Floor(row.Item) == start + row.Index)
        )
        {
            throw LineSource.FaultAt(
                rowLines[0],
                "the commas could be decimal marks or follow a row index: save the file without its index, or with decimal points"
            );
        }
    }

    private void ReadRows(char separator)
    {
        int firstLine = lines.Number,
            firstCount = 0;
        bool everyRowHasComma = columns == 1;
        do
        {
            var line = Fields.WithoutComment(lines.Line);
            everyRowHasComma &= line.Contains(',') && !line.Contains('"');
            Fields.Split(line, separator == '\t' ? Fields.Blanks : separator, fields);
            foreach (var field in fields)
            {
                numbers.Add(NumberText.ParseFinite(line[field], lines));
                marks.See(line[field], lines.Number);
            }

            bool isFirst = lines.Number == firstLine;
            firstCount = isFirst ? fields.Count : firstCount;
            if (isFirst ? columns > 1 && fields.Count != columns : fields.Count != columns || firstCount != columns)
            {
                var (number, count) = firstCount != columns ? (firstLine, firstCount) : (lines.Number, fields.Count);
                string hint = count == columns + 1 ? "; if the first is a row index, save the file without it" : "";
                throw LineSource.FaultAt(number, $"a row must have {Expected}, but this has {count}{hint}");
            }

            rowLines.Add(
                rowLines.Count < LineSource.MaxRows
                    ? lines.Number
                    : throw lines.Fault($"there are more rows than the limit of {LineSource.MaxRows}")
            );
        } while (MoveToContent());

        RequireNoIndexColumn(everyRowHasComma);
    }
}
