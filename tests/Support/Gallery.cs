using MathNet.Numerics.LinearAlgebra;
using RationalPure.Operators;

namespace Support;

/// <summary>Sparse test matrices, as weighted graphs.</summary>
internal static class Gallery
{
    /// <summary>Σ w·(x_i − x_j)² over the edges, plus a diagonal.</summary>
    public static CsrMatrix Laplacian(
        int size,
        IEnumerable<(int From, int To, double Weight)> edges,
        Func<int, double>? diagonal = null
    )
    {
        (int Row, int Column, double Value)[] entries =
        [
            .. edges.SelectMany(e =>
                new[]
                {
                    (e.From, e.From, e.Weight),
                    (e.To, e.To, e.Weight),
                    (e.From, e.To, -e.Weight),
                    (e.To, e.From, -e.Weight),
                }
            ),
            .. Enumerable.Range(0, size).Select(i => (i, i, diagonal?.Invoke(i) ?? 0)),
        ];
        return CsrMatrix.FromEntries(
            size,
            entries.Select(e => e.Row),
            entries.Select(e => e.Column),
            entries.Select(e => e.Value)
        );
    }

    /// <summary>The edges of a square grid, weighted by their first vertex and whether they run along a row.</summary>
    public static IEnumerable<(int From, int To, double Weight)> GridEdges(
        int side,
        Func<int, bool, double>? weight = null
    ) =>
        from i in Enumerable.Range(0, side * side)
        from j in (int[])[i + 1, i + side]
        where j < side * side && (j == i + side || j % side > 0)
        select (i, j, weight?.Invoke(i, j == i + 1) ?? 1);

    public static IEnumerable<(int From, int To, double Weight)> PathEdges(int size) =>
        Enumerable.Range(1, size - 1).Select(i => (i - 1, i, 1.0));

    public static CsrMatrix Scaled(CsrMatrix matrix, double factor) => Map(matrix, (_, _, entry) => factor * entry);

    /// <summary>The matrix with each stored entry replaced, given its row and column.</summary>
    public static CsrMatrix Map(CsrMatrix matrix, Func<int, int, double, double> replace)
    {
        int[] starts = matrix.RowStarts.ToArray();
        int[] columns = matrix.Columns.ToArray();
        double[] entries = matrix.Values.ToArray();
        var replaced =
            from row in Enumerable.Range(0, matrix.Size)
            from k in Enumerable.Range(starts[row], starts[row + 1] - starts[row])
            select replace(row, columns[k], entries[k]);
        return CsrMatrix.FromCsr(starts, columns, replaced);
    }

    public static CsrMatrix Squared(CsrMatrix matrix) => CsrMatrix.FromMatrix(Sparse(matrix) * Sparse(matrix));

    public static Matrix<double> Sparse(CsrMatrix matrix) =>
        CreateMatrix.SparseFromCompressedSparseRowFormat(
            matrix.Size,
            matrix.Size,
            matrix.Values.Length,
            matrix.RowStarts.ToArray(),
            matrix.Columns.ToArray(),
            matrix.Values.ToArray()
        );

    public static Matrix<double> Dense(CsrMatrix matrix)
    {
        var dense = CreateMatrix.Dense<double>(matrix.Size, matrix.Size);
        Map(matrix, (row, column, entry) => dense[row, column] = entry);
        return dense;
    }

    public static double[] Random(int size, int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, size).Select(_ => random.NextDouble() - 0.3)];
    }

    public static double[] Times(CsrMatrix matrix, double[] vector)
    {
        var product = new double[vector.Length];
        matrix.Multiply(vector, product);
        return product;
    }
}
