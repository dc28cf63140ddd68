using System.Globalization;
using System.Text.RegularExpressions;

namespace RationalPure.Import;

/// <summary>
/// Which columns hold z and f: those that the caller chose, or else those that the header names, or else the only two.
/// </summary>
internal static partial class ColumnChoice
{
    public const string Ask =
        "say which columns hold z and f with --columns Z F, or in the library with DataFile.ReadColumns";

    public static bool IsKnownName(string name) => PointName().IsMatch(name) || ValueName().IsMatch(name);

    /// <summary>Null if it cannot be told.</summary>
    /// <param name="names">Each column's name, or none.</param>
    /// <param name="first">The first column that is no index or margin.</param>
    /// <param name="width">The number of columns.</param>
    public static int[]? ByHeader(string[] names, int first, int width)
    {
        int[] points = Named(names, PointName()),
            values = Named(names, ValueName());
        if (points is [var z] && values is [var f])
        {
            return [z, f];
        }

        // Where an index is followed by a value and its error, the index is z.
        bool lacksPoints =
            first > 0
            && names.Length == width
            && width - first == 2
            && (ValueName().IsMatch(names[first]) || ErrorName().IsMatch(names[^1]));
        return width - first == 2 && !lacksPoints ? [first, first + 1] : null;
    }

    public static int[] Named(string[] names, Regex pattern) =>
        [.. Enumerable.Range(0, names.Length).Where(column => pattern.IsMatch(names[column]))];

    /// <summary>A name in the header, or else a number from 1.</summary>
    public static int Find(string column, string[] names, int width)
    {
        int[] exact = Matching(StringComparison.Ordinal),
            found = exact.Length > 0 ? exact : Matching(StringComparison.OrdinalIgnoreCase);
        bool isNumber =
            int.TryParse(column, NumberStyles.None, CultureInfo.InvariantCulture, out int number)
            && number >= 1
            && number <= width;

        // pandas names columns from 0, so a number that is also a name is taken as the number.
        return isNumber ? number - 1
            : found is [var only] ? only
            : throw new InvalidDataException(
                $"There is {(found.Length == 0 ? "no" : "more than one")} column {Messages.Quote(column)}: give a number from 1 to {width}"
                    + (
                        names.Length == 0
                            ? "."
                            : $", or one of {string.Join(", ", names.Take(20).Select(name => Messages.Quote(name)))}."
                    )
            );

        int[] Matching(StringComparison comparison) =>
            [.. Enumerable.Range(0, names.Length).Where(k => names[k].Equals(column, comparison))];
    }

    public static string Describe(int column, string[] names) =>
        $"column {column + 1}{(names.ElementAtOrDefault(column) is { Length: > 0 } name ? $" ({Messages.Quote(name)})" : "")}";

    [GeneratedRegex(@"^[zx](\s*[\[(].*)?$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex PointName();

    [GeneratedRegex(@"^(y|values?|f[zx]?)(\s*[\[(].*)?$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex ValueName();

    [GeneratedRegex(
        @"(^|_|\b)(err(or)?|sigma|std(ev)?|sd|uncertainty)\b",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex ErrorName();
}
