using System.Runtime.InteropServices;
using RationalPure.Operators;

namespace RationalPure.Import;

/// <summary>The entries other than zero that a reader has found.</summary>
internal sealed class EntryList
{
    // Some rows may be zero, as of a graph's lone vertices, but a stated size alone must not claim much memory.
    private const int MostEmptyRows = 1_000_000;

    public List<int> Rows { get; } = [];

    public List<int> Columns { get; } = [];

    public List<double> Values { get; } = [];

    public void Add(int row, int column, double value)
    {
        if (value != 0)
        {
            Rows.Add(row);
            Columns.Add(column);
            Values.Add(value);
        }
    }

    /// <summary>Messages count rows from <paramref name="firstIndex"/>, as the file does.</summary>
    public CsrMatrix ToMatrix(int size, int firstIndex) =>
        Values.Count + MostEmptyRows >= size
            ? CsrAssembly.Build(
                size,
                CollectionsMarshal.AsSpan(Rows),
                CollectionsMarshal.AsSpan(Columns),
                CollectionsMarshal.AsSpan(Values),
                firstIndex
            )
            : throw new InvalidDataException(
                $"The matrix is not positive definite: {Values.Count} entries leave more than the limit of {MostEmptyRows} of its {size} rows empty."
            );

    public double[][] ToColumns(int rows, int columns)
    {
        double[][] vectors = [.. Enumerable.Range(0, columns).Select(_ => new double[rows])];
        for (int k = 0; k < Values.Count; k++)
        {
            vectors[Columns[k]][Rows[k]] += Values[k];
        }

        return vectors;
    }
}
