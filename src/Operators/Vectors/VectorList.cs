using System.Collections;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RationalPure.Core.Numerics;

namespace RationalPure.Operators;

/// <summary>Long vectors V, and their products with others in one pass over them. It serves one thread.</summary>
internal sealed class VectorList(VectorSpace space) : IReadOnlyList<double[]>
{
    // The other vectors' parts of this length stay in cache.
    private const int RowsPerPart = 2048;
    private const int PartsPerChunk = 8;

    // Memory delivers this many vectors side by side faster than one after the other.
    private const int Streams = 4;

    private readonly List<double[]> vectors = [];
    private readonly WorkerPool workers = new();

    public int Count => vectors.Count;

    // The ranks of a distributed run already fill the cores.
    private int RowsPerChunk => space.IsDistributed ? int.MaxValue : RowsPerPart * PartsPerChunk;

    private int Chunks => (space.Size - 1) / RowsPerChunk + 1;

    public double[] this[int index] => vectors[index];

    public void Add(double[] vector) => vectors.Add(vector);

    public void RemoveLast() => vectors.RemoveAt(Count - 1);

    /// <summary>Vᵀ·x for each x.</summary>
    public double[][] Products(params double[][] others)
    {
        // Each chunk has sums of its own, so that no result depends on the threads.
        int length = others.Length * Count;
        var sums = new double[Chunks * length];
        ForParts(
            (chunk, rows) =>
            {
                for (int first = 0; first < Count; first += Streams)
                {
                    for (int k = 0; k < others.Length; k++)
                    {
                        var own = sums.AsSpan(chunk * length + k * Count, Count);
                        AddProducts(first, rows, others[k].AsSpan(rows), own[first..Math.Min(Count, first + Streams)]);
                    }
                }
            }
        );
        for (int chunk = 1; chunk < Chunks; chunk++)
        {
            Simd.AddScaled(1, sums.AsSpan(chunk * length, length), sums.AsSpan(0, length));
        }

        return [.. sums[..length].Select(space.SumOverRanks).Chunk(Count)];
    }

    /// <summary>x += V·y for each pair. A short y uses only the first vectors.</summary>
    public void AddCombinations(params (double[] X, double[] Y)[] pairs) =>
        ForParts(
            (_, rows) =>
            {
                for (int first = 0; first < Count; first += Streams)
                {
                    foreach (var (x, y) in pairs)
                    {
                        AddCombination(first, rows, y.AsSpan(Math.Min(first, y.Length)), x.AsSpan(rows));
                    }
                }
            }
        );

    public IEnumerator<double[]> GetEnumerator() => vectors.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<Vector<double>> Packed(ReadOnlySpan<double> entries) =>
        MemoryMarshal.Cast<double, Vector<double>>(entries);

    /// <summary>Some rows of a vector. The last stands in for those past it.</summary>
    private ReadOnlySpan<double> Part(int index, Range rows) => vectors[Math.Min(index, Count - 1)].AsSpan(rows);

    /// <summary>Adds the products of x with the next few vectors to their sums.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddProducts(int first, Range rows, ReadOnlySpan<double> x, Span<double> sums)
    {
        var packed = Packed(x);
        var v0 = Packed(Part(first, rows));
        var v1 = Packed(Part(first + 1, rows));
        var v2 = Packed(Part(first + 2, rows));
        var v3 = Packed(Part(first + 3, rows));
        Vector<double> sum0 = default,
            sum1 = default,
            sum2 = default,
            sum3 = default;
        for (int i = 0; i < packed.Length; i++)
        {
            sum0 = Vector.MultiplyAddEstimate(v0[i], packed[i], sum0);
            sum1 = Vector.MultiplyAddEstimate(v1[i], packed[i], sum1);
            sum2 = Vector.MultiplyAddEstimate(v2[i], packed[i], sum2);
            sum3 = Vector.MultiplyAddEstimate(v3[i], packed[i], sum3);
        }

        ReadOnlySpan<double> totals = [Vector.Sum(sum0), Vector.Sum(sum1), Vector.Sum(sum2), Vector.Sum(sum3)];
        int done = packed.Length * Vector<double>.Count;
        for (int k = 0; k < sums.Length; k++)
        {
            sums[k] += totals[k] + Simd.Dot(Part(first + k, rows)[done..], x[done..]);
        }
    }

    /// <summary>Adds the next few vectors to x, with the first few weights.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddCombination(int first, Range rows, ReadOnlySpan<double> weights, Span<double> x)
    {
        int done = 0;
        if (weights is [var w0, var w1, var w2, var w3, ..])
        {
            var packed = MemoryMarshal.Cast<double, Vector<double>>(x);
            var v0 = Packed(Part(first, rows));
            var v1 = Packed(Part(first + 1, rows));
            var v2 = Packed(Part(first + 2, rows));
            var v3 = Packed(Part(first + 3, rows));
            for (int i = 0; i < packed.Length; i++)
            {
                packed[i] += w0 * v0[i] + w1 * v1[i] + (w2 * v2[i] + w3 * v3[i]);
            }

            done = packed.Length * Vector<double>.Count;
        }

        for (int k = 0; k < Math.Min(Streams, weights.Length); k++)
        {
            Simd.AddScaled(weights[k], Part(first + k, rows)[done..], x[done..]);
        }
    }

    private void ForParts(Action<int, Range> work) => workers.Run(Chunks, chunk =>
        {
            int first = chunk * RowsPerChunk;
            int last = first + Math.Min(RowsPerChunk, space.Size - first);
            for (int start = first; start < last; start += RowsPerPart)
            {
                work(chunk, start..Math.Min(last, start + RowsPerPart));
            }
        });
}
