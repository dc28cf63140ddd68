using System.Numerics.Tensors;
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

    public double[] Create() => new double[size];

    public double SumOverRanks(double value) => sumOverRanks?.Invoke(value) ?? value;

    /// <summary>Entries uniform on [−1, 1] that depend on the seed and the global row alone.</summary>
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

    public double Dot(double[] x, double[] y) =>
        SumChunks((start, end) => Simd.Dot(x.AsSpan(start..end), y.AsSpan(start..end)));

    /// <summary>result = x + factor·y. The result may be either.</summary>
    public void Combine(double[] x, double factor, double[] y, double[] result) =>
        ForChunks(
            (start, end) =>
                TensorPrimitives.MultiplyAdd(
                    y.AsSpan(start..end),
                    factor,
                    x.AsSpan(start..end),
                    result.AsSpan(start..end)
                )
        );

    /// <summary>As <see cref="Combine"/>, and returns result·result.</summary>
    public double CombineAndSquare(double[] x, double factor, double[] y, double[] result) =>
        SumChunks(
            (start, end) =>
            {
                var chunk = result.AsSpan(start..end);
                TensorPrimitives.MultiplyAdd(y.AsSpan(start..end), factor, x.AsSpan(start..end), chunk);
                return Simd.Dot(chunk, chunk);
            }
        );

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
}
