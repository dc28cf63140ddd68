using System.Runtime.CompilerServices;

namespace RationalPure.Operators.Ordering;

/// <summary>Vertices in a doubly linked list for each degree, so that one of least degree is found at once.</summary>
internal sealed class DegreeLists(int vertices, int greatestDegree)
{
    private const int None = Graph.None;

    private readonly int[] heads = LongArray.Filled(greatestDegree + 1, None);
    private readonly (int Previous, int Next)[] links = LongArray.Undefined<(int, int)>(vertices);
    private int least = greatestDegree + 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int vertex, int degree)
    {
        int head = heads[degree];
        links[vertex] = (None, head);
        if (head != None)
        {
            links[head].Previous = vertex;
        }

        heads[degree] = vertex;
        least = Math.Min(least, degree);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Remove(int vertex, int degree)
    {
        var (previous, next) = links[vertex];
        if (next != None)
        {
            links[next].Previous = previous;
        }

        if (previous == None)
        {
            heads[degree] = next;
        }
        else
        {
            links[previous].Next = next;
        }
    }

    /// <summary>Removes the newest vertex of least degree; <see cref="Graph.None"/> if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int TakeLeast()
    {
        while (least < heads.Length && heads[least] == None)
        {
            least++;
        }

        if (least == heads.Length)
        {
            return None;
        }

        int vertex = heads[least];
        Remove(vertex, least);
        return vertex;
    }
}
