using System.Runtime.CompilerServices;
using RationalPure.Core.Numerics;

namespace RationalPure.Operators.Factored;

/// <summary>Long vectors V, and their products with others in one pass over them. Disposing of it returns them to their space.</summary>
internal sealed class KrylovBasis(VectorSpace space) : IDisposable
{
    // The other vectors' parts of this length stay in the first-level cache.
    private const int RowsPerPart = 1024;
    private const int PartsPerChunk = 16;

    private readonly List<double[]> vectors = [];
    private readonly WorkerPool workers = new();

    public int Count => vectors.Count;

    private int Chunks => (space.Size - 1) / (RowsPerPart * PartsPerChunk) + 1;

    /// <summary>Takes over a rented vector.</summary>
    public void Add(double[] vector) => vectors.Add(vector);

    /// <summary>Vᵀ·x for each x.</summary>
    public double[][] Products(params double[][] others)
    {
        // Each chunk has sums of its own, so that no result depends on the threads.
        int length = others.Length * Count;
        var sums = new double[Chunks * length];
        ForParts(
            [MethodImpl(MethodImplOptions.AggressiveOptimization)]
            (chunk, rows) =>
            {
                for (int i = 0; i < Count; i++)
                {
                    for (int k = 0; k < others.Length; k++)
                    {
                        sums[chunk * length + k * Count + i] += Simd.Dot(
                            vectors[i].AsSpan(rows),
                            others[k].AsSpan(rows)
                        );
                    }
                }
            }
        );
        for (int chunk = 1; chunk < Chunks; chunk++)
        {
            Simd.AddScaled(1, sums.AsSpan(chunk * length, length), sums.AsSpan(0, length));
        }

        return [.. sums[..length].Chunk(Count)];
    }

    /// <summary>x += V·y for each pair. A short y uses only the first vectors.</summary>
    public void AddCombinations(params (double[] X, double[] Y)[] pairs) =>
        ForParts(
            [MethodImpl(MethodImplOptions.AggressiveOptimization)]
            (_, rows) =>
            {
                foreach (var (x, y) in pairs)
                {
                    for (int i = 0; i < y.Length; i++)
                    {
                        Simd.AddScaled(y[i], vectors[i].AsSpan(rows), x.AsSpan(rows));
                    }
                }
            }
        );

    public void Dispose() => space.Return([.. vectors]);

    private void ForParts(Action<int, Range> work) => workers.Run(Chunks, chunk =>
        {
            int first = chunk * RowsPerPart * PartsPerChunk;
            int last = first + Math.Min(RowsPerPart * PartsPerChunk, space.Size - first);
            for (int start = first; start < last; start += RowsPerPart)
            {
                work(chunk, start..Math.Min(last, start + RowsPerPart));
            }
        });
}
