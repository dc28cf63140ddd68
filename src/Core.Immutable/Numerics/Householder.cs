using System.Numerics;
using System.Runtime.InteropServices;

namespace RationalPure.Core.Numerics;

/// <summary>QR in place: R on and above the diagonal, the reflectors below it with their scales kept apart.</summary>
internal static class Householder
{
    /// <summary>
    /// Factors columns [<paramref name="first"/>, <paramref name="end"/>), to which the earlier reflectors have been
    /// applied.
    /// </summary>
    public static void Factor(Scratch matrix, Span<double> scales, int first, int end)
    {
        for (int j = first; j < Math.Min(end, matrix.Rows); j++)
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

            int later = j + 1;
            for (; later + 4 <= end; later += 4)
            {
                ReflectFour(matrix, j, scales[j], later);
            }

            for (; later < end; later++)
            {
                Reflect(column, scales[j], matrix.Column(later)[j..]);
            }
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

    /// <summary>Four columns at once share each load of the reflector, and keep four sums in flight.</summary>
    private static void ReflectFour(Scratch matrix, int j, double scale, int first)
    {
        ref double v = ref MemoryMarshal.GetReference(matrix.Column(j));
        Span<double> a = matrix.Column(first),
            b = matrix.Column(first + 1),
            c = matrix.Column(first + 2),
            d = matrix.Column(first + 3);
        nuint start = (nuint)j + 1,
            width = (nuint)Vector<double>.Count,
            end = start + ((nuint)matrix.Rows - start) / width * width;
        ref double a0 = ref a[0],
            b0 = ref b[0],
            c0 = ref c[0],
            d0 = ref d[0];
        Vector<double> sumA = default,
            sumB = default,
            sumC = default,
            sumD = default;
        for (nuint i = start; i < end; i += width)
        {
            var x = Vector.LoadUnsafe(ref v, i);
            sumA = Vector.MultiplyAddEstimate(x, Vector.LoadUnsafe(ref a0, i), sumA);
            sumB = Vector.MultiplyAddEstimate(x, Vector.LoadUnsafe(ref b0, i), sumB);
            sumC = Vector.MultiplyAddEstimate(x, Vector.LoadUnsafe(ref c0, i), sumC);
            sumD = Vector.MultiplyAddEstimate(x, Vector.LoadUnsafe(ref d0, i), sumD);
        }

        double byA = a[j] + Vector.Sum(sumA),
            byB = b[j] + Vector.Sum(sumB),
            byC = c[j] + Vector.Sum(sumC),
            byD = d[j] + Vector.Sum(sumD);
        for (int i = (int)end; i < a.Length; i++)
        {
            double x = matrix[i, j];
            (byA, byB, byC, byD) = (byA + x * a[i], byB + x * b[i], byC + x * c[i], byD + x * d[i]);
        }

        (byA, byB, byC, byD) = (-scale * byA, -scale * byB, -scale * byC, -scale * byD);
        (a[j], b[j], c[j], d[j]) = (a[j] + byA, b[j] + byB, c[j] + byC, d[j] + byD);
        (sumA, sumB, sumC, sumD) = (new(byA), new(byB), new(byC), new(byD));
        for (nuint i = start; i < end; i += width)
        {
            var x = Vector.LoadUnsafe(ref v, i);
            Vector.MultiplyAddEstimate(x, sumA, Vector.LoadUnsafe(ref a0, i)).StoreUnsafe(ref a0, i);
            Vector.MultiplyAddEstimate(x, sumB, Vector.LoadUnsafe(ref b0, i)).StoreUnsafe(ref b0, i);
            Vector.MultiplyAddEstimate(x, sumC, Vector.LoadUnsafe(ref c0, i)).StoreUnsafe(ref c0, i);
            Vector.MultiplyAddEstimate(x, sumD, Vector.LoadUnsafe(ref d0, i)).StoreUnsafe(ref d0, i);
        }

        for (int i = (int)end; i < a.Length; i++)
        {
            double x = matrix[i, j];
            (a[i], b[i], c[i], d[i]) = (a[i] + x * byA, b[i] + x * byB, c[i] + x * byC, d[i] + x * byD);
        }
    }

    private static void Reflect(ReadOnlySpan<double> reflector, double scale, Span<double> vector)
    {
        double amount = scale * (vector[0] + Simd.Dot(reflector[1..], vector[1..]));
        vector[0] -= amount;
        Simd.AddScaled(-amount, reflector[1..], vector[1..]);
    }
}
