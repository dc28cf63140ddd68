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
    public static void WriteVector(string path, IReadOnlyList<double> vector)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        ArgumentNullException.ThrowIfNull(vector);
        AtomicFile.Write(path, writer =>
        {
            if (path.EndsWith(".mtx", StringComparison.OrdinalIgnoreCase))
            {
                writer.Write($"%%MatrixMarket matrix array real general\n{vector.Count} 1\n");
            }

            foreach (double entry in vector)
            {
                writer.WriteLine(Format.Of(entry));
            }
        });
    }
}
