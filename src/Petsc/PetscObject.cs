namespace RationalPure.Petsc;

/// <summary>One reference to a PETSc object. Destroying one is collective, so there is no finalizer.</summary>
internal sealed class PetscObject(nint handle) : IDisposable
{
    public static implicit operator nint(PetscObject owned) => owned.Handle;

    private nint Handle =>
        handle != 0 ? handle : throw new ObjectDisposedException(null, "The PETSc matrix has been disposed of.");

    public void Dispose()
    {
        nint destroyed = handle;
        handle = 0;
        if (destroyed != 0)
        {
            Native.Check(Native.PetscObjectDestroy(ref destroyed));
        }
    }
}
