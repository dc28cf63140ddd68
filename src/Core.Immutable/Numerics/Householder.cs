using System.Numerics;

namespace RationalPure.Core.Numerics;

/// <summary>QR in place: R on and above the diagonal, the reflectors below it with their scales kept apart.</summary>
internal static class Householder
{
    /// <summary>This many rows, rounded up to the multiple that <see cref="Factor"/> needs.</summary>
    public static int PaddedRows(int rows) =>
        (rows + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count;

    /// <summary>Factors the first columns of a matrix of <see cref="PaddedRows"/>, which is at least as tall.</summary>
    public static void Factor(Scratch matrix, Span<double> scales, int columns)
    {
        using var pair = new ReflectorPair(matrix.Rows);
        for (int j = 0; j < columns; j += 2)
        {
            FactorColumn(matrix, scales, j);
            if (j + 1 == columns)
            {
                return;
            }

            ApplyTranspose(matrix, scales, j, j + 1, matrix.Column(j + 1));
            FactorColumn(matrix, scales, j + 1);
            for (int later = pair.ReflectFours(matrix, scales, j, columns); later < columns; later++)
            {
                ApplyTranspose(matrix, scales, j, j + 2, matrix.Column(later));
            }
        }
    }

    /// <summary>Factors column <paramref name="j"/>, to which the earlier reflectors have been applied.</summary>
    public static void FactorColumn(Scratch matrix, Span<double> scales, int j)
    {
        var column = matrix.Column(j)[j..];
        double head = column[0],
            diagonal = -Math.CopySign(Simd.Norm(column), head);
        scales[j] = 0;
        if (diagonal != 0)
        {
            scales[j] = (diagonal - head) / diagonal;
            Simd.Scale(1 / (head - diagonal), column[1..]);
            column[0] = diagonal;
        }
    }

    /// <summary>Applies reflectors [<paramref name="first"/>, <paramref name="end"/>) in order, as Qᵀ does.</summary>
    public static void ApplyTranspose(
        Scratch matrix,
        ReadOnlySpan<double> scales,
        int first,
        int end,
        Span<double> vector
    )
    {
        for (int j = first; j < end; j++)
        {
            Reflect(matrix.Column(j)[j..], scales[j], vector[j..]);
        }
    }

    /// <summary>Multiplies by the Q of the first <paramref name="count"/> reflectors.</summary>
    public static void Apply(Scratch matrix, ReadOnlySpan<double> scales, int count, Span<double> vector)
    {
        for (int j = count - 1; j >= 0; j--)
        {
            Reflect(matrix.Column(j)[j..], scales[j], vector[j..]);
        }
    }

    /// <summary>Solves R·x = <paramref name="vector"/> in place, with the leading block of the vector's size.</summary>
    public static void SolveUpper(Scratch matrix, Span<double> vector)
    {
        for (int j = vector.Length - 1; j >= 0; j--)
        {
            vector[j] /= matrix[j, j];
            Simd.AddScaled(-vector[j], matrix.Column(j)[..j], vector);
        }
    }

    /// <summary>Solves Rᵀ·x = <paramref name="vector"/> in place.</summary>
    public static void SolveUpperTransposed(Scratch matrix, Span<double> vector)
    {
        for (int j = 0; j < vector.Length; j++)
        {
            vector[j] = (vector[j] - Simd.Dot(matrix.Column(j)[..j], vector)) / matrix[j, j];
        }
    }

    private static void Reflect(ReadOnlySpan<double> reflector, double scale, Span<double> vector)
    {
        double amount = scale * (vector[0] + Simd.Dot(reflector[1..], vector[1..]));
        vector[0] -= amount;
        Simd.AddScaled(-amount, reflector[1..], vector[1..]);
    }
}
