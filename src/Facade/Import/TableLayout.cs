using System.Text.RegularExpressions;

namespace RationalPure.Import;

/// <summary>What a table's titles, header and first row of numbers say of the rest.</summary>
internal sealed partial class TableLayout
{
    // A comma comes last, so that it is a decimal mark wherever something else parts the columns.
    private const string Separators = ";\t| ,";
    private const int MaxPreambleLines = 1000;

    private readonly LineSource lines;
    private readonly bool isOpen;
    private readonly List<Range> fields = [];

    /// <summary>Reads the layout, and leaves <paramref name="lines"/> on the first row of numbers.</summary>
    public TableLayout(LineSource lines, int columns)
    {
        (this.lines, Columns, isOpen) = (lines, columns, columns == 0);
        if (SkipPreamble() is var (header, line))
        {
            HasHeader = true;
            ReadHeader(header, line);
        }
    }

    /// <summary>The number of columns wanted, not counting an index.</summary>
    public int Columns { get; private set; }

    public char Separator { get; private set; }

    public bool HasHeader { get; }

    /// <summary>Whether each row starts with an index that the header leaves unnamed, as pandas and R write it.</summary>
    public bool HasIndex { get; private set; }

    /// <summary>Whether the header puts z in the second column.</summary>
    public bool IsSwapped { get; private set; }

    public string Expected => Columns == 1 ? "one number" : "two numbers, z and f(z)";

    /// <summary>Whether a line, without its comment, holds more than empty fields.</summary>
    public static bool HasContent(ReadOnlySpan<char> line) => !line.Trim(Separators + "\"").IsEmpty;

    /// <summary>Moves to the first row of numbers, and returns the line of text above it.</summary>
    private (string Text, int Line)? SkipPreamble()
    {
        (string Text, int Line)? above = null;
        InvalidDataException? firstSlip = null;
        for (int skipped = 0; skipped < MaxPreambleLines && lines.MoveNext(); )
        {
            var line = Fields.WithoutComment(lines.Line);
            if (!HasContent(line))
            {
                IsSwapped |= NamesValuesFirst(lines.Line);
                continue;
            }

            if (!(above is null && IsNumberedHeader(line)) && SeparatorOf(line) is { } separator)
            {
                Separator = separator;
                return above;
            }

            firstSlip ??= NumberText.StartsLikeNumber(line.TrimStart('"'))
                ? lines.Fault($"{Messages.Quote(line)} is not a row of {Expected}")
                : null;
            above = (line.ToString(), lines.Number);
            skipped++;
        }

        throw firstSlip
            ?? new InvalidDataException(
                $"There is no row of {Expected}{(lines.Number < MaxPreambleLines ? "" : $" in the first {lines.Number} lines")}."
            );
    }

    /// <summary>Whether this is how pandas heads an index and unnamed columns.</summary>
    private bool IsNumberedHeader(ReadOnlySpan<char> line) => line.SequenceEqual(Columns == 1 ? ",0" : ",0,1");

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

            Columns = isOpen && isNumeric ? Math.Max(Columns, fields.Count) : Columns;
            fallback = isOpen && isNumeric && fields.Count == Columns ? separator : fallback;
            if (isNumeric && fields.Count == Columns && !isOpen)
            {
                return separator;
            }

            fallback ??= isNumeric ? separator : null;
        }

        return fallback;
    }

    private void ReadHeader(string header, int line)
    {
        // Under a header of two names, "1,5" is two numbers, not one and a half.
        Fields.Split(header, ',', fields);
        if (
            Columns == 1
            && header.Contains(',')
            && fields.Count <= 2
            && !header.Contains(' ')
            && lines.Line.Contains(',')
            && !lines.Line.ContainsAny("\";")
        )
        {
            Separator = ',';
        }

        Fields.Split(header, Separator, fields);
        // A comment says which column is which only where no header names them.
        IsSwapped = NamesValuesFirst(header) || (IsSwapped && fields.Count != Columns);
        HasIndex =
            fields.Count == Columns && EmptyFirstField().IsMatch(header) && !EmptyFirstField().IsMatch(lines.Line);
        if (!(HasIndex && IsNumberedHeader(header)) && IsRowWithSlip(header))
        {
            throw LineSource.FaultAt(
                line,
                $"{Messages.Quote(header)} is not a row of {Expected}: mend it, or if it is a heading start it with #"
            );
        }
    }

    /// <summary>Such a row, taken for the header, would be dropped in silence.</summary>
    private bool IsRowWithSlip(string header)
    {
        string[] names = [.. fields.Select(field => header[field])];
        return names switch
        {
            [] => false,
            ["z" or "x", var formula] => NumberText.TryParse(formula, out _) || Fields.IsMissingValue(formula),
            _ when names.Length == Columns || names.Length == Columns + 1 => names.Any(name =>
                NumberText.StartsLikeNumber(name) || Fields.IsMissingValue(name)
            ),
            _ => names.Take(Columns).All(name => NumberText.TryParse(name, out _)) || OnlyNumerals().IsMatch(header),
        };
    }

    private bool NamesValuesFirst(ReadOnlySpan<char> line) => Columns == 2 && ValuesBeforePoints().IsMatch(line);

    [GeneratedRegex(
        @"^[#%\s"",;]*(y|values?|f[zx]?|f\([zx]\))[\s"",;|]+[zx][\s"",;]*$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex ValuesBeforePoints();

    // Digits, and no letter but an exponent's.
    [GeneratedRegex(@"^[^\p{L}\d]*\d[\P{L}eEdD]*$")]
    private static partial Regex OnlyNumerals();

    [GeneratedRegex("^(\"\")?[,;]")]
    private static partial Regex EmptyFirstField();
}
