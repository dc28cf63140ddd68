using RationalPure.Core;
using RationalPure.Export;
using RationalPure.Import;
using RationalPure.Operators;

namespace RationalPure;

/// <summary>
/// Reads samples, vectors and matrices as people save them: UTF-8 or UTF-16, any line ends, gzip or not. The path <c>-</c> is standard input.
/// A file that is bad or ambiguous gives an <see cref="InvalidDataException"/> with its name, the line and the cause.
/// </summary>
public static class DataFile
{
    /// <summary>
    /// Reads z and f(z) from a table or a <c>.npy</c> array: the columns that its header names so, or else its only two. At
    /// most 50 million rows.
    /// </summary>
    /// <exception cref="InvalidDataException">The content is bad or ambiguous.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static Samples ReadSamples(string path) => ReadSamplesAndSource(path, null).Samples;

    /// <summary>As <see cref="ReadSamples"/>, from two chosen columns: each a name in the header, or a number from 1.</summary>
    /// <exception cref="InvalidDataException">The content is bad or ambiguous, or has no such column.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static Samples ReadColumns(string path, string pointColumn, string valueColumn) =>
        ReadSamplesAndSource(
            path,
            (
                pointColumn ?? throw new ArgumentNullException(nameof(pointColumn)),
                valueColumn ?? throw new ArgumentNullException(nameof(valueColumn))
            )
        ).Samples;

    /// <summary>Reads one column or one row of numbers, as text, Matrix Market or <c>.npy</c>: at most 50 million entries.</summary>
    /// <exception cref="InvalidDataException">The content is bad or ambiguous.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static double[] ReadVector(string path) =>
        InputFile.Read(path, text => VectorsIn(new(text), isOne: true)[0], array => array.ToVector(), null);

    /// <summary>
    /// Reads a real symmetric matrix from Matrix Market, SciPy's <c>.npz</c> or a dense <c>.npy</c>: at most 50 million rows and
    /// 500 million entries.
    /// </summary>
    /// <exception cref="InvalidDataException">The content is bad, or the matrix is not square, real and symmetric.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static CsrMatrix ReadMatrix(string path) =>
        InputFile.Read(
            path,
            text => MatrixMarketReader.ReadMatrix(new(text), isGraph: false),
            NumPyMatrix.FromDense,
            NumPyMatrix.FromArchive
        );

    /// <summary>Reads a graph's adjacency matrix W, which may be a pattern, and gives its Laplacian diag(W·1) − W.</summary>
    /// <exception cref="InvalidDataException">As for <see cref="ReadMatrix"/>, or a weight is negative.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static CsrMatrix ReadLaplacian(string path) =>
        InputFile.Read(
            path,
            text => Graph.Laplacian(MatrixMarketReader.ReadMatrix(new(text), isGraph: true)),
            array => Graph.Laplacian(NumPyMatrix.FromDense(array)),
            archive => Graph.Laplacian(NumPyMatrix.FromArchive(archive))
        );

    /// <summary>
    /// Writes one number a line, or for a <c>.mtx</c> or <c>.npy</c> name that format. A file that is there already is replaced only
    /// once the new one is whole.
    /// </summary>
    public static void WriteVector(string path, IReadOnlyList<double> vector) =>
        WriteColumns(path, [vector ?? throw new ArgumentNullException(nameof(vector))]);

    /// <summary>Reads a table with a column for each vector, or a Matrix Market or <c>.npy</c> array of any shape.</summary>
    /// <exception cref="InvalidDataException">The content is bad or ambiguous.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static IReadOnlyList<double[]> ReadVectors(string path) =>
        InputFile.Read(path, text => VectorsIn(new(text), isOne: false), array => array.ToColumns(), null);

    /// <summary>As <see cref="WriteVector"/>, with a column for each vector and spaces between them.</summary>
    /// <exception cref="ArgumentException">There is no vector, or their lengths differ.</exception>
    public static void WriteVectors(string path, IEnumerable<double[]> vectors) =>
        WriteColumns(path, [.. vectors ?? throw new ArgumentNullException(nameof(vectors))]);

    internal static (Samples Samples, string Source) ReadSamplesAndSource(string path, (string Z, string F)? chosen) =>
        InputFile.Read(
            path,
            text => NumberTable.ReadSamples(new(text), chosen),
            array =>
            {
                int[] taken = chosen is var (z, f)
                    ? [ColumnChoice.Find(z, [], array.Columns), ColumnChoice.Find(f, [], array.Columns)]
                    : ColumnChoice.ByHeader([], 0, array.Columns)
                        ?? throw new InvalidDataException(
                            $"The array is {array.Rows} × {array.Columns}: {ColumnChoice.Ask}."
                        );
                double[][] columns = array.ToColumns();
                return (
                    Samples.Create([.. columns[taken[0]]], columns[taken[1]], row => $"row {row}"),
                    NumberTable.SourceOf(array.Rows, taken, [])
                );
            },
            null
        );

    private static double[][] VectorsIn(LineSource lines, bool isOne) =>
        MatrixMarketHeader.IsNext(lines)
            ? MatrixMarketReader.ReadVectors(lines, isOne)
            : NumberTable.ReadVectors(lines, isOne);

    private static void WriteColumns(string path, IReadOnlyList<double>[] vectors)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        if (vectors.Length == 0 || vectors.Any(vector => vector?.Count != vectors[0].Count))
        {
            throw new ArgumentException(
                "There must be at least one vector, and all must have one length.",
                nameof(vectors)
            );
        }

        if (path.EndsWith(".npy", StringComparison.OrdinalIgnoreCase))
        {
            AtomicFile.WriteBytes(path, stream => NumPyWriter.Write(stream, vectors));
            return;
        }

        AtomicFile.Write(path, writer =>
            VectorText.Write(writer, vectors, path.EndsWith(".mtx", StringComparison.OrdinalIgnoreCase))
        );
    }
}
