namespace RationalPure.Operators.Lanes;

/// <summary>Takes a kernel over the segments of one level, on all cores and without allocating. It serves one thread.</summary>
internal sealed class Sweeper
{
    private readonly Segments segments;
    private readonly WorkerPool workerPool = new();
    private readonly Wide[] sums;
    private readonly Action<int> runPiece;
    private Kernel? kernel;
    private int parity;

    public Sweeper(Segments segments)
    {
        (this.segments, sums) = (segments, new Wide[segments.Count]);
        runPiece = piece =>
            sums[2 * piece + parity] = kernel!(segments[2 * piece + parity].Start, segments[2 * piece + parity].End);
    }

    /// <summary>Works on some rows, and returns their part of a sum.</summary>
    public delegate Wide Kernel(int start, int end);

    /// <summary>The even segments, then the odd.</summary>
    public Wide Forward(Kernel work) => Even(work) + Odd(work);

    public Wide Even(Kernel work) => Run(work, 0);

    public Wide Odd(Kernel work) => Run(work, 1);

    private Wide Run(Kernel work, int first)
    {
        (kernel, parity) = (work, first);
        workerPool.Run((segments.Count + 1 - first) / 2, runPiece);
        var total = default(Wide);
        for (int segment = first; segment < sums.Length; segment += 2)
        {
            total += sums[segment];
        }

        return total;
    }
}
