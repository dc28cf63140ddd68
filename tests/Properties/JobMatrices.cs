using System.Globalization;
using MathNet.Numerics.LinearAlgebra;

namespace Properties;

public enum Shape
{
    Definite,
    Graph,
    LowRank,
    RegularGraph,
}

public enum MassKind
{
    None,
    Lumped,
    Consistent,
}

/// <summary>What befalls a matrix on its way to the library.</summary>
public enum Entries
{
    Exact,
    Scaled,
    SixDigits,
    SinglePrecision,
}

/// <summary>The dense matrices of a <see cref="JobCase"/>.</summary>
internal static class JobMatrices
{
    /// <summary>A matrix whose spectrum, apart from its null space, spans about these decades.</summary>
    public static Matrix<double> Of(Shape shape, int size, int decades, int seed) =>
        shape switch
        {
            Shape.Definite => new MatrixCase(size, decades, false, 0, 0, seed).A * Math.Pow(10, 1 - decades),
            Shape.Graph => Graph(size, decades, new(seed)),
            Shape.LowRank => LowRank(size, seed),
            _ => RegularGraph(size, new(seed)),
        };

    public static int Nullity(Shape shape, int size) =>
        shape switch
        {
            Shape.Definite => 0,
            Shape.Graph => Math.Min(size, 2),
            Shape.LowRank => size - size / 2,
            _ => 1,
        };

    /// <summary>A consistent mass links neighbours, which in a graph are those of one component.</summary>
    public static Matrix<double> Mass(MassKind kind, Shape shape, int size)
    {
        int neighbour = shape == Shape.Graph ? 2 : 1;
        double link = kind == MassKind.Consistent ? 0.3 : 0;
        var links = Matrix<double>.Build.Dense(size, size, (i, j) => Math.Abs(i - j) == neighbour ? link : 0);
        return links + Matrix<double>.Build.DenseDiagonal(size, size, i => kind == MassKind.None ? 1 : 1 + i % 3);
    }

    /// <summary>D·A·D for a random diagonal D, whose null vectors are no longer constants.</summary>
    public static Matrix<double> Scaled(Matrix<double> matrix, int seed)
    {
        double[] scales = Array.ConvertAll(Gallery.Random(matrix.RowCount, seed + 1), x => Math.Pow(10, x - 0.7));
        return matrix.MapIndexed((i, j, entry) => scales[i] * scales[j] * entry);
    }

    public static Matrix<double> Rounded(Matrix<double> matrix, Entries entries) =>
        entries switch
        {
            Entries.SixDigits => matrix.Map(ToSixDigits),
            Entries.SinglePrecision => matrix.Map(entry => (double)(float)entry),
            _ => matrix,
        };

    private static double ToSixDigits(double entry) =>
        double.Parse(entry.ToString("G6", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    private static Matrix<double> LowRank(int size, int seed)
    {
        var factor = Matrix<double>.Build.Random(size, size / 2, seed);
        return factor.TransposeAndMultiply(factor) / size;
    }

    /// <summary>The even and the odd vertices are two components.</summary>
    private static Matrix<double> Graph(int size, int decades, Random random)
    {
        var matrix = Matrix<double>.Build.Dense(size, size);
        for (int i = 2; i < size; i++)
        {
            Link(matrix, i, i - 2, Weight());
            Link(matrix, i, i - 2 * (1 + random.Next(i / 2)), Weight());
        }

        return matrix;

        double Weight() => Math.Pow(10, -decades * random.NextDouble() / 2) / 2;
    }

    /// <summary>A ring with whole weights, and with chords of one length. Its eigenvalues repeat.</summary>
    private static Matrix<double> RegularGraph(int size, Random random)
    {
        var matrix = Matrix<double>.Build.Dense(size, size);
        int chord = random.Next(size);
        int ringWeight = random.Next(1, 3);
        int chordWeight = random.Next(3);
        for (int i = 0; i < size; i++)
        {
            Link(matrix, i, (i + 1) % size, ringWeight);
            Link(matrix, i, (i + chord) % size, chordWeight);
        }

        return matrix;
    }

    private static void Link(Matrix<double> matrix, int i, int j, double weight)
    {
        matrix[i, i] += weight;
        matrix[j, j] += weight;
        matrix[i, j] -= weight;
        matrix[j, i] -= weight;
    }
}
