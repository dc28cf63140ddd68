using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RationalPure.Core.Numerics;

namespace RationalPure.Operators.Ordering;

/// <summary>George's nested dissection: the two sides of a separator go first, each ordered in the same way.</summary>
internal sealed class NestedDissection
{
    // Minimum degree orders a part of this many vertices as well, and far sooner.
    private const int LeafCount = 500;

    // Most of the gain is in the first separators, and each level of them costs the same.
    private const int MostLeaves = 64;

    // The sides of a part of this many vertices are worth a core each.
    private const int ParallelCount = 2000;

    // A split whose lighter side has less than this share is no split, as in a clique.
    private const double LeastShare = 0.05;

    private readonly Graph whole;
    private readonly int[] order;
    private readonly CancellationToken cancellation;

    private NestedDissection(Graph whole, CancellationToken cancellation)
    {
        this.whole = whole;
        this.cancellation = cancellation;
        order = [.. Enumerable.Range(0, whole.Count)];
    }

    public static int[] Order(Graph graph, CancellationToken cancellation)
    {
        var dissection = new NestedDissection(graph, cancellation);
        dissection.Dissect(graph, start: 0);
        return dissection.order;
    }

    /// <summary>Reorders the vertices of a part, which stand in its own numbering from this place on.</summary>
    private void Dissect(Graph part, int start)
    {
        var vertices = order.AsSpan(start, part.Count);
        var random = new SplitMix((ulong)start + (ulong)part.Count);
        bool isLeaf = part.Count <= Math.Max(LeafCount, whole.Count / MostLeaves);
        var split = isLeaf ? null : Separator.Find(part, ref random, cancellation);
        if (
            split is null
            || Math.Min(split.WeightOf(Side.Left), split.WeightOf(Side.Right)) < LeastShare * part.TotalWeight
        )
        {
            Permute(vertices, MinimumDegree.Order(WithHalo(vertices), part.Count, cancellation));
            return;
        }

        var sides = split.ToGroups();
        Permute(vertices, sides.Members);
        if (part.Count >= ParallelCount)
        {
            WorkerPool.For(2, DissectSide, cancellation);
            return;
        }

        DissectSide((int)Side.Left);
        DissectSide((int)Side.Right);

        void DissectSide(int side) => Dissect(part.Select(sides[side]), start + sides.StartOf(side));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Permute(Span<int> vertices, int[] places)
    {
        int[] before = [.. vertices];
        for (int k = 0; k < vertices.Length; k++)
        {
            vertices[k] = before[places[k]];
        }
    }

    /// <summary>A part followed by its neighbours in the separators, which keep its border from seeming cheap to eliminate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Graph WithHalo(ReadOnlySpan<int> vertices)
    {
        Dictionary<int, int> places = new(2 * vertices.Length);
        List<int> weights = [];
        foreach (int vertex in vertices)
        {
            PlaceOf(vertex);
        }

        List<int> starts = [0];
        List<int> later = [];
        for (int place = 0; place < vertices.Length; place++)
        {
            foreach (int other in whole[vertices[place]])
            {
                if (PlaceOf(other) is int otherPlace && otherPlace > place)
                {
                    later.Add(otherPlace);
                }
            }

            starts.Add(later.Count);
        }

        starts.AddRange(Enumerable.Repeat(later.Count, weights.Count - vertices.Length));
        return Graph.FromHalf(CollectionsMarshal.AsSpan(starts), CollectionsMarshal.AsSpan(later), [.. weights]);

        int PlaceOf(int vertex)
        {
            ref int place = ref CollectionsMarshal.GetValueRefOrAddDefault(places, vertex, out bool isKnown);
            if (!isKnown)
            {
                place = weights.Count;
                weights.Add(whole.Weights[vertex]);
            }

            return place;
        }
    }
}
