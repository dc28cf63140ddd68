using System.Runtime.CompilerServices;

namespace RationalPure.Core.Numerics;

/// <summary>The SplitMix64 generator, whose whole state is this value.</summary>
internal struct SplitMix(ulong state)
{
    private const ulong Increment = 0x9E3779B97F4A7C15;

    /// <summary>The generator that <paramref name="seed"/> becomes after <paramref name="draws"/> draws.</summary>
    public static SplitMix Skipping(ulong seed, long draws) => new(seed + (ulong)draws * Increment);

    /// <summary>The next number, uniform on [0, 1).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Next()
    {
        ulong bits = state += Increment;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return (long)((bits ^ (bits >> 31)) >> 11) * (1.0 / (1L << 53));
    }
}
