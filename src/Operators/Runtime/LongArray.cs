using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RationalPure.Operators;

/// <summary>
/// Makes arrays of a length that grows with the matrix. Touching fresh memory a small page at a time can cost as much as
/// the solves, so on Linux they ask for huge pages.
/// </summary>
internal static class LongArray
{
    private const int HugePage = 1 << 21;
    private const int AdviseHugePages = 14;

    private static readonly bool CanAdvise =
        OperatingSystem.IsLinux()
        && NativeLibrary.TryLoad("libc", typeof(LongArray).Assembly, DllImportSearchPath.SafeDirectories, out _);

    public static T[] Zeroed<T>(int length)
        where T : unmanaged
    {
        var array = Undefined<T>(length);
        Array.Clear(array);
        return array;
    }

    public static T[] Filled<T>(int length, T value)
        where T : unmanaged
    {
        var array = Undefined<T>(length);
        Array.Fill(array, value);
        return array;
    }

    public static T[] Copy<T>(ReadOnlySpan<T> source)
        where T : unmanaged
    {
        var array = Undefined<T>(source.Length);
        source.CopyTo(array);
        return array;
    }

    /// <summary>An array whose entries are whatever the memory held. A part that is never touched costs nothing.</summary>
    public static T[] Undefined<T>(int length, bool pinned = false)
        where T : unmanaged
    {
        var array = GC.AllocateUninitializedArray<T>(length, pinned);
        long bytes = (long)length * Unsafe.SizeOf<T>();
        if (bytes >= HugePage && CanAdvise)
        {
            // It is only a hint: if it fails, or the array moves, nothing changes but the speed.
            var handle = GCHandle.Alloc(array, GCHandleType.Pinned);
            nint start = handle.AddrOfPinnedObject(),
                page = start & -Environment.SystemPageSize;
            _ = Advise(page, (nuint)(start - page + bytes), AdviseHugePages);
            handle.Free();
        }

        return array;
    }

    [DllImport("libc", EntryPoint = "madvise")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static extern int Advise(nint address, nuint length, int advice);
}
