using System.Runtime.CompilerServices;

namespace RationalPure.Operators;

/// <summary>Orders of rows, as arrays of indices.</summary>
internal static class Permutation
{
    /// <summary>The place of each index in an order that holds them all.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] Inverse(int[] order)
    {
        int[] places = LongArray.Undefined<int>(order.Length);
        for (int place = 0; place < order.Length; place++)
        {
            places[order[place]] = place;
        }

        return places;
    }

    /// <summary>The entries at these indices.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static T[] Gather<T>(T[] entries, int[] order)
        where T : unmanaged
    {
        var gathered = LongArray.Undefined<T>(order.Length);
        for (int place = 0; place < order.Length; place++)
        {
            gathered[place] = entries[order[place]];
        }

        return gathered;
    }
}
