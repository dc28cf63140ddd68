using RationalPure.Core;
using RationalPure.Export;
using RationalPure.Import;
using RationalPure.Operators;

namespace RationalPure;

/// <summary>
/// Reads samples, vectors and matrices as people save them: UTF-8 or UTF-16, any line ends, gzip or not.
/// A file that is bad or ambiguous gives an <see cref="InvalidDataException"/> with its name, the line and the cause.
/// </summary>
public static class DataFile
{
    /// <summary>
    /// Reads two columns, z and f(z), parted by commas, semicolons, tabs or spaces: at most 50 million rows.
    /// </summary>
    /// <exception cref="InvalidDataException">The content is bad or ambiguous.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static Samples ReadSamples(string path) => LineSource.Read(path, lines =>
        {
            var table = NumberTable.Read(lines, 2);
            return Samples.Create(table.Column(0), table.Column(1), row => $"line {table.LineOf(row)}");
        });

    /// <summary>
    /// Reads one column or one row of numbers, or a Matrix Market vector: at most 50 million entries.
    /// </summary>
    /// <exception cref="InvalidDataException">The content is bad or ambiguous.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static double[] ReadVector(string path) =>
        LineSource.Read(path, lines =>
            MatrixMarketHeader.IsNext(lines)
                ? MatrixMarketReader.ReadVector(lines)
                : NumberTable.Read(lines, 1).Column(0)
        );

    /// <summary>
    /// Reads a real symmetric Matrix Market file, coordinate or array: at most 50 million rows and 500 million entries.
    /// </summary>
    /// <exception cref="InvalidDataException">
    /// The content is bad, or the matrix is not square, real and symmetric.
    /// </exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static CsrMatrix ReadMatrix(string path) => LineSource.Read(path, MatrixMarketReader.ReadMatrix);

    /// <summary>
    /// Writes one number a line, or Matrix Market for a <c>.mtx</c> name. A file that is there already is replaced only
    /// once the new one is whole.
    /// </summary>
    public static void WriteVector(string path, IReadOnlyList<double> vector) =>
        WriteColumns(path, [vector ?? throw new ArgumentNullException(nameof(vector))]);

    /// <summary>Reads a table with a column for each vector, or a Matrix Market matrix of any shape.</summary>
    /// <exception cref="InvalidDataException">The content is bad or ambiguous.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static IReadOnlyList<double[]> ReadVectors(string path) =>
        LineSource.Read(path, lines => MatrixMarketHeader.IsNext(lines) ? MatrixMarketReader.ReadVectors(lines)
            : NumberTable.Read(lines, 0) is var table ? [.. Enumerable.Range(0, table.Columns).Select(table.Column)]
            : []);

    /// <summary>As <see cref="WriteVector"/>, with a column for each vector and spaces between them.</summary>
    /// <exception cref="ArgumentException">There is no vector, or their lengths differ.</exception>
    public static void WriteVectors(string path, IEnumerable<double[]> vectors) =>
        WriteColumns(path, [.. vectors ?? throw new ArgumentNullException(nameof(vectors))]);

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

        AtomicFile.Write(path, writer =>
            VectorText.Write(writer, vectors, path.EndsWith(".mtx", StringComparison.OrdinalIgnoreCase))
        );
    }
}
