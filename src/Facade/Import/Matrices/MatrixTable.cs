using System.Text.RegularExpressions;
using RationalPure.Core;

namespace RationalPure.Import;

/// <summary>Tells what a table of numbers holds: an edge list, (row, column, value) triplets, or a whole matrix.</summary>
internal static partial class MatrixTable
{
    public static StoredMatrix Read(LineSource lines, bool isGraph)
    {
        var table = new NumberTable(lines, RowKind.Entries);
        string[] names = table.Layout.Names;
        if (ColumnsByName(names) is { } named)
        {
            double[][] chosen = table.Read(named);
            table.RequireTrueIndex();
            return new ListedEntries(chosen, table.RowLines).ToStored(isGraph, NameOfValues(named, names));
        }

        // A title that has one word fewer than the rows have numbers does not make their first a row index.
        int first = table.Layout.IsIndexInDoubt ? 0 : table.First;
        int[] all = [.. Enumerable.Range(first, table.Layout.Width - first)];
        double[][] columns = table.Read(all);
        if (IsWholeMatrix(columns, table, isGraph))
        {
            int size = columns.Length;
            return EntryList
                .Of(Layouts.Dense(size, size, (row, column) => columns[column][row]), size, size)
                .ToStored(size, firstIndex: 1, "a table of all entries");
        }

        RequireTwoOrThree(columns.Length, table);
        RequireNoSizeLine(columns, table);
        return new ListedEntries(columns, table.RowLines).ToStored(isGraph, NameOfValues(all, names));
    }

    /// <summary>The columns of the two indices and of any value, if the header names them all.</summary>
    private static int[]? ColumnsByName(string[] names)
    {
        if (
            ColumnChoice.Named(names, RowName()) is not [var row]
            || ColumnChoice.Named(names, ColumnName()) is not [var column]
        )
        {
            return null;
        }

        int[] others = [.. Enumerable.Range(0, names.Length).Where(k => names[k] != "" && k != row && k != column)];
        return ColumnChoice.Named(names, ValueName()) switch
        {
            [var value] => [row, column, value],
            _ when others.Length <= 1 => [row, column, .. others],
            _ => null,
        };
    }

    private static string NameOfValues(int[] columns, string[] names) =>
        columns is [_, _, var values] ? ColumnChoice.Describe(values, names) : "";

    /// <summary>A square table is one, unless it is so narrow that it may be a list.</summary>
    private static bool IsWholeMatrix(double[][] columns, NumberTable table, bool isGraph)
    {
        int size = columns.Length;
        if (size != table.RowLines.Count)
        {
            return false;
        }

        if (size is not (2 or 3))
        {
            return true;
        }

        if (!IsSymmetric(columns))
        {
            return false;
        }

        if (!columns.Take(2).SelectMany(column => column).All(ListedEntries.IsIndex))
        {
            return true;
        }

        // The path 0–1–2 is a symmetric table, but a graph that is given whole has zeros on its diagonal.
        bool hasLoop = Enumerable.Range(0, size).Any(k => columns[k][k] != 0);
        if (isGraph && hasLoop)
        {
            return false;
        }

        throw LineSource.FaultAt(
            table.RowLines[0],
            $"this could be a whole {size} × {size} matrix or a list of {size} entries: for a list put a header such as '{(size == 2 ? "source target" : "row column value")}' above it, and save a whole matrix this small as Matrix Market or .npy"
        );
    }

    private static bool IsSymmetric(double[][] columns) =>
        columns
            .Index()
            .All(column => column.Item.Index().All(entry => entry.Item == columns[entry.Index][column.Index]));

    private static void RequireTwoOrThree(int count, NumberTable table)
    {
        if (count is 2 or 3)
        {
            return;
        }

        throw LineSource.FaultAt(
            table.RowLines[0],
            count == 5 && !table.Layout.HasHeader
                ? "these look like Abaqus's five columns, a node and a degree of freedom for each index: export the matrix with *MATRIX OUTPUT, FORMAT=COORDINATE"
                : $"a table of {Format.Count(table.RowLines.Count, "row")} and {Format.Count(count, "column")} is neither square nor a list of two indices and a value: name the columns to take source, target and weight in a header"
        );
    }

    /// <summary>A first row that gives the size and counts the other rows would be taken for an entry in silence.</summary>
    private static void RequireNoSizeLine(double[][] columns, NumberTable table)
    {
        double size = columns[0][0];
        bool countsTheRest = columns[^1][0] == table.RowLines.Count - 1 && table.RowLines.Count > 1;
        bool isSquare = columns.Length == 2 || columns[1][0] == size;
        if (countsTheRest && isSquare && columns.Take(2).All(indices => indices.Skip(1).All(index => index <= size)))
        {
            throw LineSource.FaultAt(
                table.RowLines[0],
                "this could be an entry, or give the size and count the entries: move it further down if it is an entry, and delete it if not"
            );
        }
    }

    [GeneratedRegex(
        @"^(source|src|from|rows?|i|u)([ _]?(node)?[ _]?(id|index)?)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex RowName();

    [GeneratedRegex(
        @"^(target|dst|to|col(umn)?s?|j|v)([ _]?(node)?[ _]?(id|index)?)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex ColumnName();

    [GeneratedRegex(@"^(w|weights?|val(ue)?s?|data|x)$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex ValueName();
}
