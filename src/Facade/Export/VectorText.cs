using RationalPure.Core;

namespace RationalPure.Export;

/// <summary>Vectors of one length as the columns of a plain table, or of a Matrix Market array.</summary>
internal static class VectorText
{
    public static void Write(TextWriter writer, IReadOnlyList<double>[] vectors, bool isMatrixMarket)
    {
        if (isMatrixMarket)
        {
            writer.Write($"%%MatrixMarket matrix array real general\n{vectors[0].Count} {vectors.Length}\n");
        }

        var lines =
            isMatrixMarket || vectors.Length == 1
                ? vectors.SelectMany(vector => vector).Select(Format.Of)
                : Enumerable
                    .Range(0, vectors[0].Count)
                    .Select(row => string.Join(' ', vectors.Select(vector => Format.Of(vector[row]))));
        foreach (string line in lines)
        {
            writer.WriteLine(line);
        }
    }
}
