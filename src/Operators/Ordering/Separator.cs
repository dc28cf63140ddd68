using System.Runtime.CompilerServices;
using RationalPure.Core.Numerics;

namespace RationalPure.Operators.Ordering;

/// <summary>
/// A light set of vertices that splits a graph into two sides of like weight, by Karypis and Kumar's multilevel method:
/// contract heavy edges, split the smallest graph, and refine the split on the way back.
/// </summary>
internal static class Separator
{
    private const int CoarsestCount = 60;

    // A round of matching that keeps more of the vertices than this, as on a star, is not worth another.
    private const double MostShareKept = 0.85;

    // Splits of the coarsest graph, of which the best is kept.
    private const int Seeds = 4;

    // Vertices are matched in random order within runs of this length, which keeps their neighbours in cache.
    private const int ShuffledRun = 512;

    public static Bisection Find(Graph graph, ref SplitMix random, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        if (
            graph.Count > CoarsestCount
            && Matching(graph, ref random) is var pairs
            && pairs.Count <= MostShareKept * graph.Count
        )
        {
            var coarse = Find(graph.Contract(pairs), ref random, cancellation);
            return coarse.ProjectedTo(graph, pairs).Refined();
        }

        var best = Grown(graph, ref random);
        for (int seed = 1; seed < Seeds; seed++)
        {
            var next = Grown(graph, ref random);
            best = next.Cost < best.Cost ? next : best;
        }

        return best;
    }

    /// <summary>Pairs each vertex with the free neighbour that it shares most edges with.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Groups Matching(Graph graph, ref SplitMix random)
    {
        // Heavier vertices would leave the coarsest graph no balanced split.
        double mostWeight = 1.5 * graph.TotalWeight / CoarsestCount;
        int[] partners = LongArray.Filled(graph.Count, Graph.None);
        foreach (int vertex in Shuffled(graph.Count, ref random))
        {
            if (partners[vertex] != Graph.None)
            {
                continue;
            }

            int partner = vertex;
            int mostShared = 0;
            for (int k = graph.Starts[vertex]; k < graph.Starts[vertex + 1]; k++)
            {
                int other = graph.Neighbours[k];
                int shared = graph.Multiplicities?[k] ?? 1;
                if (
                    shared > mostShared
                    && partners[other] == Graph.None
                    && graph.Weights[vertex] + graph.Weights[other] <= mostWeight
                )
                {
                    partner = other;
                    mostShared = shared;
                }
            }

            partners[vertex] = partner;
            partners[partner] = vertex;
        }

        var owners = new int[graph.Count];
        int count = 0;
        for (int vertex = 0; vertex < graph.Count; vertex++)
        {
            owners[vertex] = partners[vertex] < vertex ? owners[partners[vertex]] : count++;
        }

        return new(owners, count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] Shuffled(int count, ref SplitMix random)
    {
        var order = new int[count];
        for (int k = 0; k < count; k++)
        {
            int earlier = k - (int)(random.Next() * (k % ShuffledRun + 1));
            order[k] = order[earlier];
            order[earlier] = k;
        }

        return order;
    }

    /// <summary>Grows one side breadth first from a random vertex. Its frontier is the separator.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Bisection Grown(Graph graph, ref SplitMix random)
    {
        var sides = LongArray.Filled(graph.Count, Side.Right);
        var frontier = new Queue<int>();
        int left = 0;
        int right = graph.TotalWeight;
        int root = (int)(random.Next() * graph.Count);
        while (left < right)
        {
            if (!frontier.TryDequeue(out int vertex))
            {
                // The component is used up, so another is begun.
                while (sides[root] != Side.Right)
                {
                    root = (root + 1) % graph.Count;
                }

                Reach(root);
                continue;
            }

            sides[vertex] = Side.Left;
            left += graph.Weights[vertex];
            foreach (int other in graph[vertex])
            {
                if (sides[other] == Side.Right)
                {
                    Reach(other);
                }
            }
        }

        return new Bisection(graph, sides).Refined();

        void Reach(int vertex)
        {
            sides[vertex] = Side.Separator;
            right -= graph.Weights[vertex];
            frontier.Enqueue(vertex);
        }
    }
}
