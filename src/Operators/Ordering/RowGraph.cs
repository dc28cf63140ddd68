using System.Runtime.CompilerServices;

namespace RationalPure.Operators.Ordering;

/// <summary>The graph of a pencil, with one vertex for rows that have the same neighbours, as a node's displacements do.</summary>
/// <param name="Graph">The graph.</param>
/// <param name="Rows">The rows of each vertex.</param>
internal sealed record RowGraph(Graph Graph, Groups Rows)
{
    // The unknowns that a node of a shell, a solid or a plane has.
    private static readonly int[] NodeSizes = [6, 3, 2];

    private const int SampledNodes = 200;
    private const double LeastShareOfNodes = 0.9;

    // A merge that keeps more of the vertices than this saves less than it costs.
    private const double MostShareKept = 0.9;

    /// <summary>The unknowns that each node has side by side: 1 for a scalar problem.</summary>
    public static int NodeSizeOf(SparseRows matrix) => NodeSizes.FirstOrDefault(size => HasNodesOf(size, matrix), 1);

    public static RowGraph Of(StoredPencil pencil, int nodeSize)
    {
        var ofNodes = OfNodes(pencil, nodeSize);
        var twins = Twins(ofNodes);
        bool merges = twins.Count <= MostShareKept * ofNodes.Count;
        var graph = merges ? ofNodes.Contract(twins) : ofNodes;
        var owners = new int[pencil.Size];
        for (int row = 0; row < owners.Length; row++)
        {
            owners[row] = merges ? twins.Owners[row / nodeSize] : row / nodeSize;
        }

        return new(graph, new(owners, graph.Count));
    }

    /// <summary>Whether the rows of each run are coupled, and touch the same runs. That holds even where the zeros of a block are not stored.</summary>
    private static bool HasNodesOf(int size, SparseRows matrix)
    {
        if (matrix.Count % size != 0)
        {
            return false;
        }

        int nodes = matrix.Count / size;
        int samples = Math.Min(nodes, SampledNodes);
        int alike = Enumerable.Range(0, samples).Count(sample => IsNode((int)((long)sample * nodes / samples)));
        return alike >= LeastShareOfNodes * samples;

        bool IsNode(int node)
        {
            int first = node * size;
            var touched = Touched(first);
            bool isCoupled = matrix.Starts[first + 1] - matrix.Starts[first] > touched.Count;
            return isCoupled && Enumerable.Range(first + 1, size - 1).All(row => Touched(row).SetEquals(touched));
        }

        HashSet<int> Touched(int row) =>
            [.. matrix.Columns[matrix.Starts[row]..matrix.Starts[row + 1]].Select(column => column / size)];
    }

    /// <summary>It reads one triangle, since an entry that is only rounding may lack its mirror.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Graph OfNodes(StoredPencil pencil, int nodeSize)
    {
        var (rowStarts, columns, values, size) = pencil.Matrix;
        int count = size / nodeSize;
        var starts = new int[count + 1];
        int[] earlier = LongArray.Undefined<int>(pencil.Matrix.Entries);
        int[] lastSeenFrom = LongArray.Filled(count, Graph.None);
        int filled = 0;
        for (int node = 0; node < count; node++)
        {
            int firstRow = node * nodeSize;
            for (int k = rowStarts[firstRow]; k < rowStarts[firstRow + nodeSize]; k++)
            {
                bool isLink = columns[k] < firstRow && (values[k] != 0 || (pencil.Masses?[k] ?? 0) != 0);
                if (isLink && columns[k] / nodeSize is int other && lastSeenFrom[other] != node)
                {
                    lastSeenFrom[other] = node;
                    earlier[filled++] = other;
                }
            }

            starts[node + 1] = filled;
        }

        return Graph.FromHalf(starts, earlier, LongArray.Filled(count, nodeSize));
    }

    /// <summary>Linked vertices whose neighbourhoods have the same hash. A false match would only add a few zeros to the factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Groups Twins(Graph graph)
    {
        var hashes = new ulong[graph.Count];
        var owners = new int[graph.Count];
        int count = 0;
        for (int vertex = 0; vertex < graph.Count; vertex++)
        {
            ulong hash = Scrambled(vertex);
            foreach (int other in graph[vertex])
            {
                hash += Scrambled(other);
            }

            hashes[vertex] = hash;
            int owner = count;
            foreach (int other in graph[vertex])
            {
                if (other < vertex && hashes[other] == hash)
                {
                    owner = owners[other];
                }
            }

            owners[vertex] = owner;
            count = Math.Max(count, owner + 1);
        }

        return new(owners, count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Scrambled(int vertex)
    {
        ulong bits = (ulong)(vertex + 1) * 0x9E3779B97F4A7C15;
        return (bits ^ (bits >> 32)) * bits;
    }
}
