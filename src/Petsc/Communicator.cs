using System.Runtime.InteropServices;

namespace RationalPure.Petsc;

/// <summary>
/// Sums and gathers over all ranks. They go through PETSc's vectors, since MPI's own constants differ from one
/// implementation to the next. Every member but the properties is collective.
/// </summary>
internal sealed class Communicator : IDisposable
{
    private readonly PetscObject ones;
    private readonly PetscObject[] terms;
    private readonly nint[] termHandles;

    // This rank's entry of each term, and then the 1. The vectors point into it.
    private readonly double[] entries;
    private readonly double[] sums;

    /// <param name="world">MPI's communicator.</param>
    /// <param name="count">How many numbers are summed at once.</param>
    public Communicator(nint world, int count)
    {
        World = world;
        sums = new double[count];
        entries = GC.AllocateArray<double>(count + 1, pinned: true);
        entries[count] = 1;
        terms =
        [
            .. Enumerable
                .Range(0, count)
                .Select(k => VectorOver(1, Marshal.UnsafeAddrOfPinnedArrayElement(entries, k))),
        ];
        termHandles = Array.ConvertAll(terms, term => (nint)term);
        ones = VectorOver(1, Marshal.UnsafeAddrOfPinnedArrayElement(entries, count));
        Native.Check(Native.VecGetOwnershipRange(ones, out int rank, out _));
        Native.Check(Native.VecGetSize(ones, out int size));
        Rank = rank;
        Size = size;
    }

    public nint World { get; }

    public int Rank { get; }

    public int Size { get; }

    /// <summary>The sums, which last until the next call.</summary>
    public ReadOnlySpan<double> Sum(params ReadOnlySpan<double> own)
    {
        own.CopyTo(entries);
        Native.Check(Native.VecMDot(ones, termHandles.Length, termHandles, sums));
        return sums;
    }

    /// <summary>All ranks' parts in their order, on every rank or on the first alone.</summary>
    public double[] Gather(double[] part, bool toAll)
    {
        using var source = VectorOver(part.Length, 0);
        using var lent = new BorrowedArray(source, part);
        nint scatterHandle;
        nint wholeHandle;
        Native.Check(
            toAll
                ? Native.VecScatterCreateToAll(source, out scatterHandle, out wholeHandle)
                : Native.VecScatterCreateToZero(source, out scatterHandle, out wholeHandle)
        );
        using var scatter = new PetscObject(scatterHandle);
        using var whole = new PetscObject(wholeHandle);
        Native.Check(Native.VecGetLocalSize(whole, out int size));
        var gathered = new double[size];
        using var target = new BorrowedArray(whole, gathered);
        Native.Check(Native.VecScatterBegin(scatter, source, whole, Native.InsertValues, Native.ScatterForward));
        Native.Check(Native.VecScatterEnd(scatter, source, whole, Native.InsertValues, Native.ScatterForward));
        return gathered;
    }

    public void Dispose()
    {
        Array.ForEach(terms, term => term.Dispose());
        ones.Dispose();
    }

    private PetscObject VectorOver(int localSize, nint array)
    {
        Native.Check(Native.VecCreateMPIWithArray(World, 1, localSize, Native.Determine, array, out nint vector));
        return new(vector);
    }
}
