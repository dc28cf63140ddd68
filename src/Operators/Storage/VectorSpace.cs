using System.Numerics;
using System.Runtime.CompilerServices;
using RationalPure.Core.Numerics;

namespace RationalPure.Operators;

/// <summary>
/// Arithmetic on one rank's part of long vectors. Work is split into fixed chunks whose sums are added in
/// order, so a result does not depend on the number of threads.
/// </summary>
internal sealed class VectorSpace(int size, long firstRow = 0, Func<double, double>? sumOverRanks = null)
{
    // A few vectors' chunks fit a core's second-level cache.
    private const int ChunkSize = 8192;

    // Below this, waking other threads costs more than they save.
    private const int ParallelSize = 40_000;

    public int Size => size;

    public bool IsDistributed => sumOverRanks is not null;

    // The ranks of a distributed run already fill the cores.
    public bool IsThreaded => size >= ParallelSize && !IsDistributed;

    private int Chunks => (size + ChunkSize - 1) / ChunkSize;

    public double[] Create() => LongArray.Zeroed<double>(size);

    public double SumOverRanks(double value) => sumOverRanks?.Invoke(value) ?? value;

    /// <summary>Entries uniform on [−1, 1] that depend on the seed and the global row alone.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Random(ulong seed)
    {
        var random = SplitMix.Skipping(seed, firstRow);
        double[] vector = Create();
        for (int i = 0; i < size; i++)
        {
            vector[i] = 2 * random.Next() - 1;
        }

        return vector;
    }

    /// <summary>The largest magnitude, or on slices the sum of each rank's.</summary>
    public double Largest(double[] x) => SumOverRanks(Simd.MaxAbs(x));

    /// <summary>Divides by a power of two near the largest entry, which is exact and keeps every square in range. Returns that power.</summary>
    public double Normalise(double[] x)
    {
        double largest = Largest(x),
            unit = largest > 0 ? Math.ScaleB(1, Math.Max(Math.ILogB(largest), -1022)) : 1;
        Simd.Scale(1 / unit, x);
        return unit;
    }

    public double Dot(double[] x, double[] y) =>
        SumChunks(
            [MethodImpl(MethodImplOptions.AggressiveOptimization)]
            (start, end) => Simd.Dot(x.AsSpan(start..end), y.AsSpan(start..end))
        );

    /// <summary>result = x + factor·y. The result may be either.</summary>
    public void Combine(double[] x, double factor, double[] y, double[] result) =>
        ForChunks((start, end) => CombineChunk(x, factor, y, result, start, end));

    /// <summary>As <see cref="Combine"/>, and returns result·result.</summary>
    public double CombineAndSquare(double[] x, double factor, double[] y, double[] result) =>
        SumChunks((start, end) => CombineChunk(x, factor, y, result, start, end));

    public void ForChunks(Action<int, int> work)
    {
        if (IsThreaded)
        {
            Parallel.For(0, Chunks, Run);
            return;
        }

        for (int chunk = 0; chunk < Chunks; chunk++)
        {
            Run(chunk);
        }

        void Run(int chunk) => work(chunk * ChunkSize, (int)Math.Min(size, (chunk + 1L) * ChunkSize));
    }

    public double SumChunks(Func<int, int, double> work)
    {
        var sums = new double[Chunks];
        ForChunks((start, end) => sums[start / ChunkSize] = work(start, end));
        return SumOverRanks(sums.Sum());
    }

    // The library's own version runs unoptimised for its first seconds, which is most of a solve.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double CombineChunk(double[] x, double factor, double[] y, double[] result, int start, int end)
    {
        var (i, squares) = (start, Vector<double>.Zero);
        for (; i <= end - Vector<double>.Count; i += Vector<double>.Count)
        {
            var combined = Vector.MultiplyAddEstimate(new(factor), new Vector<double>(y, i), new(x, i));
            combined.CopyTo(result, i);
            squares = Vector.MultiplyAddEstimate(combined, combined, squares);
        }

        double sum = Vector.Sum(squares);
        for (; i < end; i++)
        {
            result[i] = x[i] + factor * y[i];
            sum += result[i] * result[i];
        }

        return sum;
    }
}
