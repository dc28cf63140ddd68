using System.Text.RegularExpressions;

namespace RationalPure.Import;

/// <summary>Splits a line into fields, without their quotes and padding.</summary>
internal static partial class Fields
{
    /// <summary>The separator that stands for any run of spaces and tabs.</summary>
    public const char Blanks = ' ';

    /// <summary>The line up to a comment. A <c>%</c> starts one only where it cannot be a percentage.</summary>
    public static ReadOnlySpan<char> WithoutComment(ReadOnlySpan<char> line)
    {
        if (line.Contains('#') && RowWithError().IsMatch(line))
        {
            return line;
        }

        if (line.TrimStart('"') is ['%' or '!' or '#', ..] or ['/', '/', ..])
        {
            return [];
        }

        foreach (string marker in (ReadOnlySpan<string>)["#", "//", " % ", "\t% "])
        {
            line = line.IndexOf(marker, StringComparison.Ordinal) is var at and >= 0 ? line[..at] : line;
        }

        return line.TrimEnd();
    }

    /// <summary>
    /// Replaces <paramref name="fields"/> with those of the line. Empty fields at the end, as spreadsheets leave,
    /// are dropped.
    /// </summary>
    public static void Split(ReadOnlySpan<char> line, char separator, List<Range> fields)
    {
        fields.Clear();
        bool isQuoted = false;
        for (int start = 0, i = 0; i <= line.Length; i++)
        {
            isQuoted ^= i < line.Length && line[i] == '"';
            if (
                i < line.Length
                && (isQuoted || !(separator == Blanks ? char.IsWhiteSpace(line[i]) : line[i] == separator))
            )
            {
                continue;
            }

            var (first, last) = (start, i);
            while (first < last && IsPadding(line[first]))
            {
                first++;
            }

            while (first < last && IsPadding(line[last - 1]))
            {
                last--;
            }

            if (first < last || separator != Blanks)
            {
                fields.Add(first..last);
            }

            start = i + 1;
        }

        while (fields.Count > 0 && line[fields[^1]].IsEmpty)
        {
            fields.RemoveAt(fields.Count - 1);
        }
    }

    public static string[] Of(string line, char separator)
    {
        List<Range> fields = [];
        Split(line, separator, fields);
        return [.. fields.Select(field => line[field])];
    }

    /// <summary>Whether a field stands for a number that is not there.</summary>
    public static bool IsMissingValue(ReadOnlySpan<char> field) =>
        RowWithError().IsMatch(field) || MissingValue().IsMatch(field);

    // #N/A and #DIV/0! look like comments, and a row that starts with one would vanish. A true comment has other words.
    [GeneratedRegex(@"^[^#%!/]*#(N/[AD]|NV|[A-Z/0¡¿]+[!?])(""?$|""?[,;|\t]|""?\s+[-+.\d#""])")]
    private static partial Regex RowWithError();

    [GeneratedRegex(@"^(n/?a|null|none|\?)$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex MissingValue();

    private static bool IsPadding(char letter) =>
        char.IsWhiteSpace(letter) || letter is '"' or '\'' or '[' or ']' or '\u200B';
}
