using RationalPure.Core;
using RationalPure.Operators;

namespace RationalPure.Import;

/// <summary>A table with two indices in each row, and perhaps a value: a graph's edges, or a matrix's triplets.</summary>
internal sealed class ListedEntries
{
    private readonly int[] rows;
    private readonly int[] columns;
    private readonly double[]? values;
    private readonly IReadOnlyList<int> lines;
    private readonly int firstIndex;
    private readonly int size;

    /// <param name="table">Its two or three columns.</param>
    /// <param name="lines">The line that each row stood on.</param>
    public ListedEntries(double[][] table, IReadOnlyList<int> lines)
    {
        this.lines = lines;
        for (int k = 0; k < lines.Count; k++)
        {
            RequireIndex(table[0][k], lines[k]);
            RequireIndex(table[1][k], lines[k]);
        }

        firstIndex = table[0].Contains(0) || table[1].Contains(0) ? 0 : 1;
        rows = Array.ConvertAll(table[0], index => (int)index - firstIndex);
        columns = Array.ConvertAll(table[1], index => (int)index - firstIndex);
        values = table.ElementAtOrDefault(2);
        size = Math.Max(rows.Max(), columns.Max()) + 1;
    }

    public static bool IsIndex(double number) => number >= 0 && double.IsInteger(number);

    /// <summary>A list that has no values, or no diagonal, is of edges even where no Laplacian is asked for.</summary>
    /// <param name="isGraph">Whether it is known to be a graph.</param>
    /// <param name="nameOfValues">The third column, in words.</param>
    public StoredMatrix ToStored(bool isGraph, string nameOfValues)
    {
        bool hasDiagonal = rows.Zip(columns).Any(place => place.First == place.Second);
        return isGraph || values is null || !hasDiagonal ? AsEdges(nameOfValues) : AsTriplets();
    }

    private static void RequireIndex(double number, int line)
    {
        if (!IsIndex(number))
        {
            throw LineSource.FaultAt(line, $"{Format.Of(number)} is not an index, which is a whole number from 0 or 1");
        }

        if (number > Limits.Rows)
        {
            throw TooLarge(number, line, $"is past the limit of {Limits.Rows}");
        }
    }

    private static InvalidDataException TooLarge(double index, int line, string cause) =>
        LineSource.FaultAt(line, $"the index {Format.Of(index)} {cause}: number the rows or vertices without gaps");

    /// <summary>Entries that repeat are summed, as in assembly.</summary>
    private StoredMatrix AsTriplets()
    {
        var entries = new EntryList();
        for (int k = 0; k < rows.Length; k++)
        {
            entries.Add(rows[k], columns[k], values![k]);
        }

        RequireFewGaps(entries);
        try
        {
            return entries.ToStored(
                size,
                firstIndex,
                $"{Format.Count(rows.Length, "triplet")} counted from {firstIndex}"
            );
        }
        catch (ArgumentException fault) when (Symmetry.PlaceOf(fault) is var (row, column))
        {
            int line = lines[Enumerable.Range(0, rows.Length).Last(k => KeyOf(k) == KeyOf(row, column))];
            throw new InvalidDataException($"Line {line}: {fault.Message}", fault);
        }
    }

    /// <summary>An edge that is given again, either way, is the same edge.</summary>
    private StoredMatrix AsEdges(string nameOfValues)
    {
        int[] order = [.. Enumerable.Range(0, rows.Length)];
        long[] keys = Array.ConvertAll(order, KeyOf);
        Array.Sort(keys, order);

        var entries = new EntryList();
        int count = 0;
        for (int place = 0; place < order.Length; place++)
        {
            int k = order[place];
            if (place > 0 && keys[place] == keys[place - 1])
            {
                RequireOneWeight(Math.Min(k, order[place - 1]), Math.Max(k, order[place - 1]));
                continue;
            }

            entries.Add(rows[k], columns[k], WeightOf(k));
            count++;
        }

        entries.Mirror();
        RequireFewGaps(entries);
        string weights = values is null ? "" : $", with weights from {nameOfValues}";
        return new(
            entries.ToMatrix(size, firstIndex),
            $"an edge list of {Format.Count(count, "edge")} counted from {firstIndex}{weights}{Gaps()}"
        );
    }

    /// <summary>Lone vertices count in a trace, and ids with gaps make them unawares.</summary>
    private string Gaps()
    {
        var isUsed = new bool[size];
        foreach (int vertex in rows.Concat(columns))
        {
            isUsed[vertex] = true;
        }

        int unused = isUsed.AsSpan().Count(false);
        return unused == 0 ? "" : $", and with a lone vertex for each unused id ({unused} of them)";
    }

    private void RequireOneWeight(int earlier, int later)
    {
        if (Math.Abs(WeightOf(later) - WeightOf(earlier)) > Symmetry.Negligible * Math.Abs(WeightOf(earlier)))
        {
            throw LineSource.FaultAt(
                lines[later],
                $"the edge between {rows[later] + firstIndex} and {columns[later] + firstIndex} has the weight {Format.Of(WeightOf(later))}, but {Format.Of(WeightOf(earlier))} on line {lines[earlier]}: give each edge one weight"
            );
        }
    }

    private void RequireFewGaps(EntryList entries)
    {
        if (!entries.LeavesFewRowsEmpty(size))
        {
            int k = Enumerable.Range(0, rows.Length).First(k => Math.Max(rows[k], columns[k]) == size - 1);
            throw TooLarge(
                size - 1 + firstIndex,
                lines[k],
                $"leaves more than the limit of {EntryList.MostEmptyRows} rows empty"
            );
        }
    }

    private double WeightOf(int k) => values?[k] ?? 1;

    private long KeyOf(int k) => KeyOf(rows[k], columns[k]);

    /// <summary>The same for an entry and its mirror image.</summary>
    private long KeyOf(int row, int column) => (long)Math.Min(row, column) * size + Math.Max(row, column);
}
