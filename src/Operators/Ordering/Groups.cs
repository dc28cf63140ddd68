using System.Runtime.CompilerServices;

namespace RationalPure.Operators.Ordering;

/// <summary>A partition of the numbers from 0 into numbered groups. Immutable.</summary>
internal sealed class Groups
{
    private readonly int[] starts;

    /// <param name="owners">The group of each number.</param>
    /// <param name="count">The number of groups.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Groups(int[] owners, int count)
    {
        Owners = owners;
        starts = new int[count + 1];
        foreach (int owner in owners)
        {
            starts[owner]++;
        }

        for (int group = 0; group < count; group++)
        {
            starts[group + 1] += starts[group];
        }

        Members = LongArray.Undefined<int>(owners.Length);
        for (int member = owners.Length - 1; member >= 0; member--)
        {
            Members[--starts[owners[member]]] = member;
        }
    }

    public int[] Owners { get; }

    /// <summary>Those of each group in turn.</summary>
    public int[] Members { get; }

    public int Count => starts.Length - 1;

    /// <summary>A group's members, in increasing order.</summary>
    public ReadOnlySpan<int> this[int group]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Members.AsSpan(starts[group], starts[group + 1] - starts[group]);
    }

    /// <summary>Where a group starts in <see cref="Members"/>.</summary>
    public int StartOf(int group) => starts[group];
}
