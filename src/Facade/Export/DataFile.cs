using RationalPure.Core;
using RationalPure.Export;
using RationalPure.Import;
using RationalPure.Operators;

namespace RationalPure;

/// <summary>
/// Reads samples, vectors and matrices as people save them: UTF-8 or UTF-16, any line ends, gzip or not. The path <c>-</c> is standard input.
/// <c>FILE:NAME</c> is one variable of a <c>.mat</c> file. A file that is bad or ambiguous gives an <see cref="InvalidDataException"/> with its name, the line and the cause.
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

    /// <summary>Reads one column or one row of numbers, as text, Matrix Market, <c>.npy</c> or <c>.mat</c>: at most 50 million entries.</summary>
    /// <exception cref="InvalidDataException">The content is bad or ambiguous.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static double[] ReadVector(string path) => ReadVectors(path, isOne: true)[0];

    /// <summary>
    /// Reads a real symmetric matrix, or one triangle of it: from Matrix Market, (row, column, value) triplets, a square table,
    /// SciPy's <c>.npz</c>, a dense <c>.npy</c> or MATLAB's <c>.mat</c>. An edge list gives its adjacency matrix. At most 50
    /// million rows and 500 million entries.
    /// </summary>
    /// <exception cref="InvalidDataException">The content is bad, or the matrix is not square, real and symmetric.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static CsrMatrix ReadMatrix(string path) => MatrixFile.Read(path, MatrixRole.Plain).Matrix;

    /// <summary>
    /// Reads a graph's edge list, or its adjacency matrix W, which may be a pattern. Gives its Laplacian D − W, where D is diag(W·1).
    /// </summary>
    /// <exception cref="InvalidDataException">As for <see cref="ReadMatrix"/>, or a weight is negative.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static CsrMatrix ReadLaplacian(string path) => MatrixFile.Read(path, MatrixRole.Laplacian).Matrix;

    /// <summary>
    /// As <see cref="ReadLaplacian"/>, but gives I − D^−½·W·D^−½, with a zero row for a vertex that has no link. The matrix
    /// knows its null vectors, so they are not searched for.
    /// </summary>
    /// <inheritdoc cref="ReadLaplacian" path="/exception"/>
    public static CsrMatrix ReadNormalisedLaplacian(string path) =>
        MatrixFile.Read(path, MatrixRole.NormalisedLaplacian).Matrix;

    /// <summary>
    /// Writes one number a line, or for a <c>.mtx</c> or <c>.npy</c> name that format. A file that is there already is replaced only
    /// once the new one is whole.
    /// </summary>
    public static void WriteVector(string path, IReadOnlyList<double> vector) =>
        WriteColumns(path, [vector ?? throw new ArgumentNullException(nameof(vector))]);

    /// <summary>Reads a table with a column for each vector, or a Matrix Market, <c>.npy</c> or <c>.mat</c> array of any shape.</summary>
    /// <exception cref="InvalidDataException">The content is bad or ambiguous.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static IReadOnlyList<double[]> ReadVectors(string path) => ReadVectors(path, isOne: false);

    /// <summary>As <see cref="WriteVector"/>, with a column for each vector and spaces between them.</summary>
    /// <exception cref="ArgumentException">There is no vector, or their lengths differ.</exception>
    public static void WriteVectors(string path, IEnumerable<double[]> vectors) =>
        WriteColumns(path, [.. vectors ?? throw new ArgumentNullException(nameof(vectors))]);

    internal static (Samples Samples, string Source) ReadSamplesAndSource(string path, (string Z, string F)? chosen) =>
        InputFile.Read(
            path,
            new Readers<(Samples, string)>(text => NumberTable.ReadSamples(new(text), chosen))
            {
                OfArray = array => SamplesIn(array, chosen),
            }
        );

    private static (Samples Samples, string Source) SamplesIn(NumPyArray array, (string Z, string F)? chosen)
    {
        int[] taken = chosen is var (z, f)
            ? [ColumnChoice.Find(z, [], array.Columns), ColumnChoice.Find(f, [], array.Columns)]
            : ColumnChoice.ByHeader([], 0, array.Columns)
                ?? throw new InvalidDataException($"The array is {array.Rows} × {array.Columns}: {ColumnChoice.Ask}.");
        double[][] columns = array.ToColumns();
        return (
            Samples.Create([.. columns[taken[0]]], columns[taken[1]], row => $"row {row}"),
            NumberTable.SourceOf(array.Rows, taken, [])
        );
    }

    private static double[][] ReadVectors(string path, bool isOne) =>
        InputFile.Read(
            path,
            new Readers<double[][]>(text => VectorsIn(new(text), isOne))
            {
                OfArray = array => isOne ? [array.ToVector()] : array.ToColumns(),
                OfMat = (stream, name) => MatFile.ReadVectors(stream, name, isOne),
            }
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
