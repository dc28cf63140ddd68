using System.Runtime.InteropServices;

[assembly: DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]

namespace RationalPure.Petsc;

/// <summary>
/// PETSc's own functions, under its own names. Each returns an error code. A communicator, which is a pointer in Open MPI
/// and an int in MPICH, goes in a register either way. A PetscBool is an int or a byte, so one is read from a zeroed int.
/// </summary>
internal static class Native
{
    public const string Library = "petsc";

    // PetscDataType, InsertMode, ScatterMode, MatDuplicateOption, MatStructure, MatOption and KSPConvergedReason.
    public const int DoubleType = 1;
    public const int IndexType = 16;
    public const int InsertValues = 1;
    public const int ScatterForward = 0;
    public const int CopyValues = 1;
    public const int DifferentPattern = 0;
    public const int Symmetric = 1;
    public const int PreconditionerFailed = -11;

    /// <summary>PETSC_DETERMINE, for a size that is the sum of the ranks' own.</summary>
    public const int Determine = -1;

    /// <exception cref="InvalidOperationException">The code is an error, whose message it then has.</exception>
    public static void Check(int code)
    {
        if (code != 0)
        {
            _ = PetscErrorMessage(code, out nint kind, out nint particulars);
            string?[] parts = [Marshal.PtrToStringUTF8(kind), Marshal.PtrToStringUTF8(particulars)];
            throw new InvalidOperationException(
                $"PETSc error {code}: {string.Join(": ", parts.Where(part => !string.IsNullOrWhiteSpace(part)))}"
            );
        }
    }

    // Not collective.

    [DllImport(Library)]
    public static extern int PetscDataTypeGetSize(int type, out nuint size);

    [DllImport(Library, BestFitMapping = false)]
    public static extern int PetscDataTypeFromString(
        [MarshalAs(UnmanagedType.LPUTF8Str)] string name,
        out int type,
        ref int found
    );

    [DllImport(Library)]
    public static extern int PetscErrorMessage(int code, out nint kind, out nint particulars);

    [DllImport(Library)]
    public static extern int PetscPushErrorHandler(nint handler, nint context);

    [DllImport(Library, BestFitMapping = false)]
    public static extern int PetscOptionsGetString(
        nint options,
        nint prefix,
        [MarshalAs(UnmanagedType.LPUTF8Str)] string name,
        [Out] byte[] value,
        nuint length,
        ref int isSet
    );

    [DllImport(Library)]
    public static extern int PetscPopErrorHandler();

    [DllImport(Library)]
    public static extern int VecPlaceArray(nint vector, nint entries);

    [DllImport(Library)]
    public static extern int VecResetArray(nint vector);

    [DllImport(Library)]
    public static extern int VecGetLocalSize(nint vector, out int size);

    [DllImport(Library)]
    public static extern int VecGetSize(nint vector, out int size);

    [DllImport(Library)]
    public static extern int VecGetOwnershipRange(nint vector, out int start, out int end);

    [DllImport(Library)]
    public static extern int KSPGetConvergedReason(nint solver, out int reason);

    // Collective. PETSc keeps the pointer to the arguments.

    [DllImport(Library)]
    public static extern int PetscInitialize(ref int count, ref nint arguments, nint file, nint help);

    [DllImport(Library)]
    public static extern int PetscFinalize();

    [DllImport(Library, BestFitMapping = false)]
    public static extern int PetscOptionsSetValue(
        nint options,
        [MarshalAs(UnmanagedType.LPUTF8Str)] string name,
        [MarshalAs(UnmanagedType.LPUTF8Str)] string value
    );

    [DllImport(Library)]
    public static extern int PetscObjectDestroy(ref nint petscObject);

    // Collective. What they give is the caller's to destroy. A vector borrows its array, and a null space counts its own
    // references to its vectors.

    [DllImport(Library)]
    public static extern int VecCreateMPIWithArray(
        nint communicator,
        int blockSize,
        int localSize,
        int size,
        nint entries,
        out nint vector
    );

    [DllImport(Library)]
    public static extern int VecScatterCreateToAll(nint vector, out nint scatter, out nint whole);

    [DllImport(Library)]
    public static extern int VecScatterCreateToZero(nint vector, out nint scatter, out nint whole);

    [DllImport(Library)]
    public static extern int MatCreate(nint communicator, out nint matrix);

    [DllImport(Library)]
    public static extern int MatCreateVecs(nint matrix, out nint right, nint left);

    [DllImport(Library)]
    public static extern int MatDuplicate(nint matrix, int option, out nint copy);

    [DllImport(Library)]
    public static extern int MatNullSpaceCreate(
        nint communicator,
        int hasConstant,
        int count,
        nint[] vectors,
        out nint nullSpace
    );

    [DllImport(Library)]
    public static extern int KSPCreate(nint communicator, out nint solver);

    // Collective. Arrays are copied, and an object counts its own references to those that it is given. Of the two
    // preallocations, that for another type of matrix does nothing.

    [DllImport(Library)]
    public static extern int VecCopy(nint source, nint target);

    [DllImport(Library)]
    public static extern int VecMDot(nint vector, int count, nint[] others, [Out] double[] products);

    [DllImport(Library)]
    public static extern int VecScatterBegin(nint scatter, nint source, nint target, int insertMode, int scatterMode);

    [DllImport(Library)]
    public static extern int VecScatterEnd(nint scatter, nint source, nint target, int insertMode, int scatterMode);

    [DllImport(Library)]
    public static extern int MatSetSizes(nint matrix, int localRows, int localColumns, int rows, int columns);

    [DllImport(Library)]
    public static extern int MatSetBlockSize(nint matrix, int size);

    [DllImport(Library, BestFitMapping = false)]
    public static extern int MatSetType(nint matrix, [MarshalAs(UnmanagedType.LPUTF8Str)] string type);

    [DllImport(Library)]
    public static extern int MatSeqAIJSetPreallocationCSR(nint matrix, int[] rowStarts, int[] columns, double[] values);

    [DllImport(Library)]
    public static extern int MatMPIAIJSetPreallocationCSR(nint matrix, int[] rowStarts, int[] columns, double[] values);

    [DllImport(Library)]
    public static extern int MatSetOption(nint matrix, int option, int isSet);

    [DllImport(Library)]
    public static extern int MatSetNearNullSpace(nint matrix, nint nullSpace);

    [DllImport(Library)]
    public static extern int MatMult(nint matrix, nint vector, nint product);

    [DllImport(Library)]
    public static extern int MatShift(nint matrix, double shift);

    [DllImport(Library)]
    public static extern int MatAXPY(nint sum, double factor, nint term, int structure);

    [DllImport(Library)]
    public static extern int KSPSetOperators(nint solver, nint matrix, nint preconditioningMatrix);

    [DllImport(Library)]
    public static extern int KSPSetFromOptions(nint solver);

    [DllImport(Library)]
    public static extern int KSPSetUp(nint solver);

    [DllImport(Library)]
    public static extern int KSPSolve(nint solver, nint load, nint solution);
}
