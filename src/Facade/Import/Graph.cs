using RationalPure.Core;
using RationalPure.Operators;

namespace RationalPure.Import;

internal static class Graph
{
    /// <summary>diag(W·1) − W, in which a vertex's link to itself cancels.</summary>
    public static CsrMatrix Laplacian(CsrMatrix adjacency)
    {
        var entries = new EntryList();
        for (int row = 0; row < adjacency.Size; row++)
        {
            // A hub's degree would otherwise be hundreds of roundings off.
            var degree = default(ExactSum);
            for (int k = adjacency.RowStarts[row]; k < adjacency.RowStarts[row + 1]; k++)
            {
                var (column, weight) = (adjacency.Columns[k], adjacency.Values[k]);
                if (weight < 0)
                {
                    throw new InvalidDataException(
                        $"An adjacency matrix has no negative weight, but this has {Format.Of(weight)} in row {row + 1}: is it a Laplacian already?"
                    );
                }

                entries.Add(row, column, column == row ? 0 : -weight);
                degree = degree.Plus(1, column == row ? 0 : weight);
            }

            entries.Add(row, row, degree.High + degree.Low);
        }

        return entries.ToMatrix(adjacency.Size, firstIndex: 1);
    }
}
