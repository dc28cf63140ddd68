using System.Runtime.InteropServices;

namespace RationalPure.Petsc;

/// <summary>Lends an array to a PETSc vector until it is disposed of, without a copy.</summary>
internal readonly struct BorrowedArray : IDisposable
{
    private readonly nint vector;
    private readonly GCHandle pin;

    public BorrowedArray(nint vector, double[] entries)
    {
        this.vector = vector;
        pin = GCHandle.Alloc(entries, GCHandleType.Pinned);
        Native.Check(Native.VecPlaceArray(vector, pin.AddrOfPinnedObject()));
    }

    public void Dispose()
    {
        int code = Native.VecResetArray(vector);
        pin.Free();
        Native.Check(code);
    }
}
