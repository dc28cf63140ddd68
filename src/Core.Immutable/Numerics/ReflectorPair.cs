using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RationalPure.Core.Numerics;

/// <summary>
/// Applies two Householder reflectors to four columns at once, which shares loads and keeps eight sums in flight.
/// </summary>
internal readonly struct ReflectorPair(int rows) : IDisposable
{
    // The reflectors with their ones and zeros written out, so that the loops run over whole vectors.
    private readonly Scratch whole = new(rows, 2);

    /// <summary>
    /// Applies reflectors j and j + 1 to the columns after them, in fours. Returns the first column that is left over.
    /// </summary>
    public int ReflectFours(Scratch matrix, ReadOnlySpan<double> scales, int j, int columns)
    {
        int next = j + 2;
        if (next + 4 > columns)
        {
            return next;
        }

        int start = j - j % Vector<double>.Count,
            end = Householder.PaddedRows(Math.Max(WriteOut(matrix, j, start, 0), WriteOut(matrix, j + 1, start, 1)));
        Span<double> first = whole.Column(0)[start..end],
            second = whole.Column(1)[start..end];
        var factors = new Factors(scales[j], scales[j + 1], Simd.Dot(first, second));
        for (; next + 4 <= columns; next += 4)
        {
            ReflectFour(Vectors(first), Vectors(second), factors, matrix, next, start);
        }

        return next;
    }

    public void Dispose() => whole.Dispose();

    private static Span<Vector<double>> Vectors(Span<double> values) =>
        MemoryMarshal.Cast<double, Vector<double>>(values);

    private static void ReflectFour(
        Span<Vector<double>> first,
        Span<Vector<double>> second,
        Factors factors,
        Scratch matrix,
        int column,
        int start
    )
    {
        second = second[..first.Length];
        Span<Vector<double>> a = Vectors(matrix.Column(column)[start..])[..first.Length],
            b = Vectors(matrix.Column(column + 1)[start..])[..first.Length],
            c = Vectors(matrix.Column(column + 2)[start..])[..first.Length],
            d = Vectors(matrix.Column(column + 3)[start..])[..first.Length];
        Vector<double> a1 = default,
            a2 = default,
            b1 = default,
            b2 = default,
            c1 = default,
            c2 = default,
            d1 = default,
            d2 = default;
        for (int i = 0; i < first.Length; i++)
        {
            var (x, y) = (first[i], second[i]);
            (a1, a2) = (Add(a1, x, a[i]), Add(a2, y, a[i]));
            (b1, b2) = (Add(b1, x, b[i]), Add(b2, y, b[i]));
            (c1, c2) = (Add(c1, x, c[i]), Add(c2, y, c[i]));
            (d1, d2) = (Add(d1, x, d[i]), Add(d2, y, d[i]));
        }

        (a1, a2) = factors.Amounts(a1, a2);
        (b1, b2) = factors.Amounts(b1, b2);
        (c1, c2) = factors.Amounts(c1, c2);
        (d1, d2) = factors.Amounts(d1, d2);
        for (int i = 0; i < first.Length; i++)
        {
            var (x, y) = (first[i], second[i]);
            a[i] = Add(Add(a[i], x, a1), y, a2);
            b[i] = Add(Add(b[i], x, b1), y, b2);
            c[i] = Add(Add(c[i], x, c1), y, c2);
            d[i] = Add(Add(d[i], x, d1), y, d2);
        }
    }

    private static Vector<double> Add(Vector<double> sum, Vector<double> x, Vector<double> y) =>
        Vector.MultiplyAddEstimate(x, y, sum);

    /// <summary>Returns the row after the reflector's last nonzero: penalty rows leave many zeros there.</summary>
    private int WriteOut(Scratch matrix, int j, int start, int slot)
    {
        var reflector = whole.Column(slot);
        reflector[start..j].Clear();
        matrix.Column(j)[j..].CopyTo(reflector[j..]);
        reflector[j] = 1;
        int end = reflector.Length;
        while (reflector[end - 1] == 0)
        {
            end--;
        }

        return end;
    }

    private readonly record struct Factors(double FirstScale, double SecondScale, double Overlap)
    {
        /// <summary>How much of each reflector to add to a column, from its products with them.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public (Vector<double> First, Vector<double> Second) Amounts(
            Vector<double> withFirst,
            Vector<double> withSecond
        )
        {
            double first = -FirstScale * Vector.Sum(withFirst);
            return (new(first), new(-SecondScale * (Vector.Sum(withSecond) + first * Overlap)));
        }
    }
}
