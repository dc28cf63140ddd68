using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RationalPure.Core.Numerics;

/// <summary>
/// Vector kernels that inline into the small dense factorisations. Their order of summation never depends on alignment.
/// </summary>
internal static class Simd
{
    /// <summary>The distance from 1 to the next double.</summary>
    public const double Epsilon = 2.220446049250313e-16;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        y = y[..x.Length];
        ref double left = ref MemoryMarshal.GetReference(x),
            right = ref MemoryMarshal.GetReference(y);
        Vector<double> even = default,
            odd = default;
        int i = 0,
            width = Vector<double>.Count;
        for (; i <= x.Length - 2 * width; i += 2 * width)
        {
            even = Vector.MultiplyAddEstimate(
                Vector.LoadUnsafe(ref left, (nuint)i),
                Vector.LoadUnsafe(ref right, (nuint)i),
                even
            );
            odd = Vector.MultiplyAddEstimate(
                Vector.LoadUnsafe(ref left, (nuint)(i + width)),
                Vector.LoadUnsafe(ref right, (nuint)(i + width)),
                odd
            );
        }

        double sum = Vector.Sum(even + odd);
        for (; i < x.Length; i++)
        {
            sum += x[i] * y[i];
        }

        return sum;
    }

    /// <summary>y += factor·x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(double factor, ReadOnlySpan<double> x, Span<double> y)
    {
        y = y[..x.Length];
        ref double source = ref MemoryMarshal.GetReference(x),
            target = ref MemoryMarshal.GetReference(y);
        var scale = new Vector<double>(factor);
        int i = 0;
        for (; i <= x.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            (Vector.LoadUnsafe(ref target, (nuint)i) + scale * Vector.LoadUnsafe(ref source, (nuint)i)).StoreUnsafe(
                ref target,
                (nuint)i
            );
        }

        for (; i < x.Length; i++)
        {
            y[i] += factor * x[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scale(double factor, Span<double> x)
    {
        var vectors = MemoryMarshal.Cast<double, Vector<double>>(x);
        foreach (ref var vector in vectors)
        {
            vector *= factor;
        }

        foreach (ref double value in x[(vectors.Length * Vector<double>.Count)..])
        {
            value *= factor;
        }
    }

    /// <summary>results = x·y, entry by entry, over the length of x.</summary>
    public static void Multiply(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> results) =>
        TensorPrimitives.Multiply(x, y[..x.Length], results[..x.Length]);

    /// <summary>results = numerators / (points − pole).</summary>
    public static void DivideByShifted(
        ReadOnlySpan<double> numerators,
        ReadOnlySpan<double> points,
        double pole,
        Span<double> results
    )
    {
        int i = 0;
        for (; i <= points.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            (new Vector<double>(numerators[i..]) / (new Vector<double>(points[i..]) - new Vector<double>(pole))).CopyTo(
                results[i..]
            );
        }

        for (; i < points.Length; i++)
        {
            results[i] = numerators[i] / (points[i] - pole);
        }
    }

    /// <summary>max |x|, or NaN if any entry is NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double MaxAbs(ReadOnlySpan<double> x)
    {
        // Magnitudes order as their bit patterns do, with NaN above infinity.
        var bits = MemoryMarshal.Cast<double, long>(x);
        var vectors = MemoryMarshal.Cast<long, Vector<long>>(bits);
        Vector<long> lanes = default,
            magnitude = new(long.MaxValue);
        foreach (var vector in vectors)
        {
            lanes = Vector.Max(lanes, vector & magnitude);
        }

        long largest = 0;
        for (int lane = 0; lane < Vector<long>.Count; lane++)
        {
            largest = Math.Max(largest, lanes[lane]);
        }

        foreach (long value in bits[(vectors.Length * Vector<long>.Count)..])
        {
            largest = Math.Max(largest, value & long.MaxValue);
        }

        return BitConverter.Int64BitsToDouble(largest);
    }

    public static int IndexOfMaxAbs(ReadOnlySpan<double> x)
    {
        int index = 0;
        double largest = -1;
        for (int i = 0; i < x.Length; i++)
        {
            if (Math.Abs(x[i]) > largest)
            {
                (index, largest) = (i, Math.Abs(x[i]));
            }
        }

        return index;
    }

    public static double Norm(ReadOnlySpan<double> x) => Math.Sqrt(Dot(x, x));
}
