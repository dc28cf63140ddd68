using System.Numerics;
using System.Runtime.CompilerServices;
using RationalPure.Operators.Ordering;

namespace RationalPure.Operators.Direct;

/// <summary>
/// Runs of a factor's columns that are stored as one dense block, with a few zeros where that saves work (Ashcraft and
/// Grimes's relaxed supernodes). Each subtree is one run of supernodes. Immutable.
/// </summary>
internal sealed class Supernodes
{
    private const int None = Graph.None;

    // A supernode's bookkeeping takes as long as this many entries do, and the second for each row below it.
    private const int EntriesPerSupernode = 16;
    private const int EntriesPerRow = 3;

    // The tree's vertices in the order of the columns.
    private readonly int[] vertices;

    // Where each vertex's columns start, by its place in that order.
    private readonly int[] firstColumns;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Supernodes(EliminationTree tree, Groups rowsOfVertices)
    {
        var members = Amalgamate(tree);
        vertices = InOrderOfFirstUse(tree.Graph, members);
        firstColumns = new int[vertices.Length + 1];
        Order = new int[tree.Graph.TotalWeight];
        for (int place = 0; place < vertices.Length; place++)
        {
            var rows = rowsOfVertices[tree.Order[vertices[place]]];
            rows.CopyTo(Order.AsSpan(firstColumns[place]));
            firstColumns[place + 1] = firstColumns[place] + rows.Length;
        }

        ColumnStarts = new int[members.Count + 1];
        RowStarts = new int[members.Count + 1];
        var parents = new int[members.Count];
        for (int node = 0; node < members.Count; node++)
        {
            int root = members[node][^1];
            parents[node] = tree.Parents[root] == None ? None : members.Owners[tree.Parents[root]];
            ColumnStarts[node + 1] = firstColumns[members.StartOf(node + 1)];
            RowStarts[node + 1] = checked(
                RowStarts[node] + ColumnStarts[node + 1] - ColumnStarts[node] + tree.Below[root]
            );
        }

        Rows = RowsOf(tree.Graph, members, parents);
    }

    public int Count => ColumnStarts.Length - 1;

    /// <summary>The pencil's row behind each column.</summary>
    public int[] Order { get; }

    public int[] ColumnStarts { get; }

    public int[] RowStarts { get; }

    /// <summary>The rows of each supernode in turn, increasing. Its own columns come first.</summary>
    public int[] Rows { get; }

    /// <summary>The supernode of each vertex. A vertex takes in each child that costs less so than on its own.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Groups Amalgamate(EliminationTree tree)
    {
        int count = tree.Graph.Count;
        int[] widths = [.. tree.Graph.Weights];
        var isTakenIn = new bool[count];

        // The child with the most rows goes first, since it adds the fewest zeros.
        int[] tallest = LongArray.Filled(count, None);
        int[] siblings = LongArray.Filled(count, None);
        for (int vertex = 0; vertex < count; vertex++)
        {
            for (int child = tallest[vertex]; child != None; child = siblings[child])
            {
                double apart = CostOf(widths[child], tree.Below[child]) + CostOf(widths[vertex], tree.Below[vertex]);
                isTakenIn[child] = CostOf(widths[child] + widths[vertex], tree.Below[vertex]) <= apart;
                widths[vertex] += isTakenIn[child] ? widths[child] : 0;
            }

            if (tree.Parents[vertex] is not None and int parent)
            {
                bool isTallest = tallest[parent] == None || tree.Below[vertex] >= tree.Below[tallest[parent]];
                ref int link = ref isTallest ? ref tallest[parent] : ref siblings[tallest[parent]];
                siblings[vertex] = link;
                link = vertex;
            }
        }

        var owners = new int[count];
        int supernodes = isTakenIn.AsSpan().Count(false);
        for (int vertex = count - 1, next = supernodes; vertex >= 0; vertex--)
        {
            owners[vertex] = isTakenIn[vertex] ? owners[tree.Parents[vertex]] : --next;
        }

        return new(owners, supernodes);
    }

    /// <summary>A supernode's cost in entries. Its rows are padded to whole vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double CostOf(int width, int below)
    {
        int padded = Panel.VectorsFor(width) * Vector<double>.Count;
        return width * (width + 1.0) / 2 + (double)(padded + EntriesPerRow) * below + EntriesPerSupernode;
    }

    /// <summary>Within a supernode any order will do. This one keeps together the columns that one descendant updates.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] InOrderOfFirstUse(Graph graph, Groups members)
    {
        var vertices = new int[graph.Count];
        var isPlaced = new bool[graph.Count];
        var placed = new int[members.Count];
        foreach (int vertex in members.Members)
        {
            Place(vertex);
            foreach (int other in graph[vertex])
            {
                Place(other);
            }
        }

        return vertices;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        void Place(int vertex)
        {
            if (!isPlaced[vertex])
            {
                int node = members.Owners[vertex];
                vertices[members.StartOf(node) + placed[node]++] = vertex;
                isPlaced[vertex] = true;
            }
        }
    }

    /// <summary>A row has entries in the supernodes on the paths from its earlier neighbours up to its own.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] RowsOf(Graph graph, Groups members, int[] parents)
    {
        int[] rows = LongArray.Undefined<int>(RowStarts[^1]);
        int[] next = [.. RowStarts];
        int[] lastVisitors = LongArray.Filled(Count, None);
        for (int place = 0; place < vertices.Length; place++)
        {
            int own = members.Owners[vertices[place]];
            Append(place, own);
            foreach (int other in graph[vertices[place]])
            {
                for (int node = members.Owners[other]; node < own && lastVisitors[node] != place; node = parents[node])
                {
                    lastVisitors[node] = place;
                    Append(place, node);
                }
            }
        }

        return rows;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        void Append(int place, int node)
        {
            for (int row = firstColumns[place]; row < firstColumns[place + 1]; row++)
            {
                rows[next[node]++] = row;
            }
        }
    }
}
