using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RationalPure.Operators.Lanes;

/// <summary>A SIMD value for each row, at first undefined. It is aligned, so that no value straddles two cache lines.</summary>
internal readonly struct LaneArray<T>
    where T : struct
{
    private const int CacheLine = 64;

    private readonly long[] memory;
    private readonly int offset;

    public LaneArray(int length)
    {
        Length = length;
        memory = LongArray.Undefined<long>(
            checked((int)(((long)length * Unsafe.SizeOf<T>() + CacheLine) / sizeof(long))),
            pinned: true
        );
        offset = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(memory, 0) & (CacheLine - 1)) / sizeof(long);
    }

    public int Length { get; }

    /// <summary>For kernels, whose indices come from a checked matrix.</summary>
    public ref T First => ref Unsafe.As<long, T>(ref memory[offset]);

    public Span<T> Span => MemoryMarshal.CreateSpan(ref First, Length);
}
