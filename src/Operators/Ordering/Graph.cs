using System.Runtime.CompilerServices;

namespace RationalPure.Operators.Ordering;

/// <summary>An undirected graph without loops, whose vertices stand for groups of a matrix's rows. Never changed once built.</summary>
/// <param name="Starts">Where each vertex's neighbours start, and last their number.</param>
/// <param name="Neighbours">Each edge, once from each end. The array can be longer than is needed.</param>
/// <param name="Weights">The rows behind each vertex.</param>
internal sealed record Graph(int[] Starts, int[] Neighbours, int[] Weights)
{
    public const int None = -1;

    public int Count => Weights.Length;

    /// <summary>Twice the number of edges.</summary>
    public int Links => Starts[^1];

    public int TotalWeight { get; } = Weights.Sum();

    /// <summary>The edges of the uncontracted graph behind each of <see cref="Neighbours"/>; null for one each.</summary>
    public int[]? Multiplicities { get; private init; }

    public ReadOnlySpan<int> this[int vertex]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Neighbours.AsSpan(Starts[vertex], Starts[vertex + 1] - Starts[vertex]);
    }

    /// <summary>The graph with these edges, each of which is given from one end only.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Graph FromHalf(ReadOnlySpan<int> starts, ReadOnlySpan<int> others, int[] weights)
    {
        int count = weights.Length;
        var wholeStarts = new int[count + 1];
        foreach (int other in others[..starts[count]])
        {
            wholeStarts[other + 1]++;
        }

        for (int vertex = 0; vertex < count; vertex++)
        {
            wholeStarts[vertex + 1] += wholeStarts[vertex] + starts[vertex + 1] - starts[vertex];
        }

        int[] next = [.. wholeStarts];
        int[] neighbours = LongArray.Undefined<int>(wholeStarts[count]);
        for (int vertex = 0; vertex < count; vertex++)
        {
            foreach (int other in others[starts[vertex]..starts[vertex + 1]])
            {
                neighbours[next[vertex]++] = other;
                neighbours[next[other]++] = vertex;
            }
        }

        return new(wholeStarts, neighbours, weights);
    }

    /// <summary>The graph with a vertex for each group.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Graph Contract(Groups groups)
    {
        var starts = new int[groups.Count + 1];
        var weights = new int[groups.Count];
        int[] neighbours = LongArray.Undefined<int>(Links + 1);
        int[] multiplicities = LongArray.Undefined<int>(Links + 1);
        int[] places = LongArray.Filled(groups.Count, None);
        int[] owners = groups.Owners;
        int filled = 0;
        for (int group = 0; group < groups.Count; group++)
        {
            // Edges within the group are counted in the spare last place.
            int start = filled;
            places[group] = Links;
            foreach (int member in groups[group])
            {
                weights[group] += Weights[member];
                for (int k = Starts[member], end = Starts[member + 1]; k < end; k++)
                {
                    int other = owners[Neighbours[k]];
                    if (places[other] < start)
                    {
                        places[other] = filled;
                        neighbours[filled] = other;
                        multiplicities[filled++] = 0;
                    }

                    multiplicities[places[other]] += Multiplicities is null ? 1 : Multiplicities[k];
                }
            }

            places[group] = None;
            starts[group + 1] = filled;
        }

        return new(starts, neighbours, weights) { Multiplicities = multiplicities };
    }

    /// <summary>The graph on these vertices, numbered as they are listed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Graph Select(ReadOnlySpan<int> vertices)
    {
        int[] places = LongArray.Filled(Count, None);
        var weights = new int[vertices.Length];
        int mostLinks = 0;
        for (int place = 0; place < vertices.Length; place++)
        {
            places[vertices[place]] = place;
            weights[place] = Weights[vertices[place]];
            mostLinks += this[vertices[place]].Length;
        }

        var starts = new int[vertices.Length + 1];
        int[] neighbours = LongArray.Undefined<int>(mostLinks);
        int filled = 0;
        for (int place = 0; place < vertices.Length; place++)
        {
            foreach (int other in this[vertices[place]])
            {
                if (places[other] != None)
                {
                    neighbours[filled++] = places[other];
                }
            }

            starts[place + 1] = filled;
        }

        return new(starts, neighbours, weights);
    }
}
