using System.Runtime.CompilerServices;

namespace RationalPure.Operators;

/// <summary>A breadth-first walk over the graph of a symmetric matrix.</summary>
/// <param name="Order">The rows as they were reached. Neighbours end up near each other, as in Cuthill and McKee's order.</param>
/// <param name="Starts">Where each connected component starts in that order, and last its length.</param>
internal sealed record BreadthFirst(int[] Order, List<int> Starts)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static BreadthFirst Of(SparseRows graph, bool countsZeros)
    {
        var (starts, columns, values, size) = graph;
        var (walk, isReached) = (new BreadthFirst(LongArray.Zeroed<int>(size), [0]), LongArray.Zeroed<bool>(size));
        for (int root = 0, head = 0, tail = 0; root < size; root++)
        {
            if (isReached[root])
            {
                continue;
            }

            (walk.Order[tail++], isReached[root]) = (root, true);
            for (; head < tail; head++)
            {
                for (int row = walk.Order[head], k = starts[row]; k < starts[row + 1]; k++)
                {
                    if (!isReached[columns[k]] && (countsZeros || values[k] != 0))
                    {
                        (walk.Order[tail++], isReached[columns[k]]) = (columns[k], true);
                    }
                }
            }

            walk.Starts.Add(tail);
        }

        return walk;
    }

    /// <summary>The rows of each connected component, in increasing order.</summary>
    public int[][] Components()
    {
        if (Starts.Count == 2)
        {
            return
            [
                [.. Enumerable.Range(0, Order.Length)],
            ];
        }

        int[][] components = [.. Starts.Zip(Starts.Skip(1), (start, end) => Order[start..end])];
        Array.ForEach(components, Array.Sort);
        return components;
    }
}
