using System.Numerics;
using System.Runtime.CompilerServices;
using RationalPure.Operators.Lanes;

namespace RationalPure.Operators.Direct;

/// <summary>
/// C −= A·B for a B that is one or two vectors wide: the one kernel of the factorisation and of block solves. A tile of six
/// rows keeps twelve sums in registers (Goto and van de Geijn). Nothing is checked, since every index comes from a pattern.
/// </summary>
/// <param name="a">The first entry of A.</param>
/// <param name="rowStep">The doubles from one of its rows to the next.</param>
/// <param name="columnStep">The same for its columns.</param>
/// <param name="depth">The number of its columns.</param>
internal readonly ref struct Tiles(ref double a, nint rowStep, nint columnStep, int depth)
{
    public const int Height = 6;

    private readonly ref double first = ref a;

    /// <summary>The same A from one of its rows on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Tiles From(int row) => new(ref Unsafe.Add(ref first, row * rowStep), rowStep, columnStep, depth);

    /// <param name="b">The rows of B, one after the other.</param>
    /// <param name="c">The first vector of C's row 0.</param>
    /// <param name="rows">The row of C for each of A's.</param>
    /// <param name="stride">The vectors from one row of C to the next.</param>
    /// <param name="gap">The vectors from C's first to its second; 0 if only the first is wanted.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Subtract(ref Wide b, ref Vector<double> c, ReadOnlySpan<int> rows, nint stride, nint gap)
    {
        for (int row = 0; row < rows.Length; row += Height)
        {
            if (gap == 0)
            {
                From(row).SubtractTile<OneVector>(ref b, ref c, rows[row..], stride, gap);
            }
            else
            {
                From(row).SubtractTile<TwoVectors>(ref b, ref c, rows[row..], stride, gap);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add<TWidth>(
        double entry,
        Vector<double> low,
        Vector<double> high,
        ref Vector<double> lowSum,
        ref Vector<double> highSum
    )
        where TWidth : struct, IWidth
    {
        var repeated = new Vector<double>(entry);
        lowSum = Vector.MultiplyAddEstimate(repeated, low, lowSum);
        if (TWidth.IsTwo)
        {
            highSum = Vector.MultiplyAddEstimate(repeated, high, highSum);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store<TWidth>(
        int row,
        Vector<double> low,
        Vector<double> high,
        ref Vector<double> c,
        ReadOnlySpan<int> rows,
        nint stride,
        nint gap
    )
        where TWidth : struct, IWidth
    {
        if (row < rows.Length)
        {
            ref var target = ref Unsafe.Add(ref c, rows[row] * stride);
            target -= low;
            if (TWidth.IsTwo)
            {
                Unsafe.Add(ref target, gap) -= high;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void SubtractTile<TWidth>(ref Wide b, ref Vector<double> c, ReadOnlySpan<int> rows, nint stride, nint gap)
        where TWidth : struct, IWidth
    {
        // A short tile repeats its last row, and stores only those that it has.
        ref double a0 = ref first;
        ref double a1 = ref Unsafe.Add(ref a0, rows.Length > 1 ? rowStep : 0);
        ref double a2 = ref Unsafe.Add(ref a1, rows.Length > 2 ? rowStep : 0);
        ref double a3 = ref Unsafe.Add(ref a2, rows.Length > 3 ? rowStep : 0);
        ref double a4 = ref Unsafe.Add(ref a3, rows.Length > 4 ? rowStep : 0);
        ref double a5 = ref Unsafe.Add(ref a4, rows.Length > 5 ? rowStep : 0);
        Vector<double> low0 = default,
            low1 = default,
            low2 = default,
            low3 = default,
            low4 = default,
            low5 = default;
        Vector<double> high0 = default,
            high1 = default,
            high2 = default,
            high3 = default,
            high4 = default,
            high5 = default;
        ref var pair = ref b;
        for (nint k = 0, step = columnStep, end = depth * step; k < end; k += step)
        {
            var low = pair.Low;
            var high = pair.High;
            pair = ref Unsafe.Add(ref pair, 1);
            Add<TWidth>(Unsafe.Add(ref a0, k), low, high, ref low0, ref high0);
            Add<TWidth>(Unsafe.Add(ref a1, k), low, high, ref low1, ref high1);
            Add<TWidth>(Unsafe.Add(ref a2, k), low, high, ref low2, ref high2);
            Add<TWidth>(Unsafe.Add(ref a3, k), low, high, ref low3, ref high3);
            Add<TWidth>(Unsafe.Add(ref a4, k), low, high, ref low4, ref high4);
            Add<TWidth>(Unsafe.Add(ref a5, k), low, high, ref low5, ref high5);
        }

        Store<TWidth>(0, low0, high0, ref c, rows, stride, gap);
        Store<TWidth>(1, low1, high1, ref c, rows, stride, gap);
        Store<TWidth>(2, low2, high2, ref c, rows, stride, gap);
        Store<TWidth>(3, low3, high3, ref c, rows, stride, gap);
        Store<TWidth>(4, low4, high4, ref c, rows, stride, gap);
        Store<TWidth>(5, low5, high5, ref c, rows, stride, gap);
    }

    private interface IWidth
    {
        static abstract bool IsTwo { get; }
    }

    private readonly struct OneVector : IWidth
    {
        public static bool IsTwo => false;
    }

    private readonly struct TwoVectors : IWidth
    {
        public static bool IsTwo => true;
    }
}
