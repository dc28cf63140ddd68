using RationalPure.Operators;

namespace RationalPure.Petsc;

/// <summary>
/// One rank's rows of a matrix that PETSc holds. Its vectors are this rank's parts. It keeps the preconditioners of all
/// its functions, which stop working once it is disposed of. Make one with <see cref="PetscSession.Matrix"/>.
/// </summary>
public sealed class PetscMatrix : SymmetricOperator, IDisposable
{
    private readonly PetscSession session;
    private readonly int label;
    private readonly double[] diagonal;
    private readonly PetscObject matrix;

    // They have no entries of their own, but borrow the caller's.
    private readonly PetscObject input;
    private readonly PetscObject output;

    private readonly Dictionary<(PetscMatrix? Mass, double Shift), PetscObject> solvers = [];
    private PetscObject? nearNullSpace;
    private bool isFreed;

    internal PetscMatrix(PetscSession session, int label, SparseRows rows, int firstRow, int blockSize)
        : base(new VectorSpace(rows.Count, firstRow, session.Ranks))
    {
        this.session = session;
        this.label = label;
        diagonal = [.. Enumerable.Range(0, rows.Count).Select(row => rows.Entry(row, firstRow + row))];
        FirstRow = firstRow;
        Ranks.Agree(Step.SetUp, blockSize);
        Native.Check(Native.MatCreate(Ranks.World, out nint created));
        matrix = new(created);
        Native.Check(Native.MatSetSizes(matrix, Size, Size, Native.Determine, Native.Determine));
        Native.Check(Native.MatSetBlockSize(matrix, blockSize));
        Native.Check(Native.MatSetType(matrix, "aij"));
        Native.Check(Native.MatSeqAIJSetPreallocationCSR(matrix, rows.Starts, rows.Columns, rows.Values));
        Native.Check(Native.MatMPIAIJSetPreallocationCSR(matrix, rows.Starts, rows.Columns, rows.Values));
        input = NewVector();
        output = NewVector();
    }

    /// <summary>The global index of this rank's first row, counted from 0.</summary>
    public int FirstRow { get; }

    internal override double[] KnownDiagonal => diagonal;

    private PetscRanks Ranks => session.Ranks;

    /// <summary>Frees the matrix and its preconditioners. Every rank must call it; the session does so for any that are left.</summary>
    public void Dispose()
    {
        if (!isFreed && Ranks.AgreeToFree(label))
        {
            session.Free(this);
        }
    }

    /// <summary>This rank's rows.</summary>
    public override string ToString() => $"PETSc matrix with {Size} rows from row {FirstRow} on rank {Ranks.Rank}";

    internal override IShiftedSolver? MultigridWith(SymmetricOperator? mass) =>
        mass is null or PetscMatrix ? new PetscSolver(this) : null;

    internal override void Apply(double[] vector, double[] result)
    {
        using var x = new BorrowedArray(input, vector);
        using var y = new BorrowedArray(output, result);
        Ranks.Agree(Step.Multiply, label);
        Native.Check(Native.MatMult(matrix, input, output));
    }

    /// <summary>Gives multigrid these orthonormal vectors, which A nearly takes to zero.</summary>
    internal void SetNearNullSpace(IReadOnlyList<double[]> vectors)
    {
        Ranks.Agree(Step.SetUp, vectors.Count);
        PetscObject[] copies = [.. vectors.Select(_ => NewVector())];
        foreach (var (vector, copy) in vectors.Zip(copies))
        {
            using var lent = new BorrowedArray(input, vector);
            Native.Check(Native.VecCopy(input, copy));
        }

        nint[] handles = Array.ConvertAll(copies, copy => (nint)copy);
        Native.Check(Native.MatNullSpaceCreate(Ranks.World, hasConstant: 0, handles.Length, handles, out nint created));
        nearNullSpace = new(created);
        Array.ForEach(copies, copy => copy.Dispose());
    }

    /// <summary>Frees what was set up beside a matrix that is going, or all if it is this one.</summary>
    internal void Release(PetscMatrix going)
    {
        foreach (var (key, solver) in solvers.Where(pair => going == this || pair.Key.Mass == going).ToArray())
        {
            solver.Dispose();
            solvers.Remove(key);
        }

        if (going == this)
        {
            isFreed = true;
            Array.ForEach([nearNullSpace, input, output, matrix], owned => owned?.Dispose());
        }
    }

    private PetscObject NewVector()
    {
        Native.Check(Native.MatCreateVecs(matrix, out nint vector, left: 0));
        return new(vector);
    }

    private PetscObject SolverFor(PetscMatrix? mass, double shift)
    {
        ObjectDisposedException.ThrowIf(isFreed || mass is { isFreed: true }, this);
        bool isKnown = solvers.TryGetValue((mass, shift), out var solver);
        Ranks.Agree(Step.SetUp, isKnown ? 1 : 0);
        return solver ?? (solvers[(mass, shift)] = NewSolver(mass, shift));
    }

    private PetscObject NewSolver(PetscMatrix? mass, double shift)
    {
        SolverOptions.SetDefaults();
        Native.Check(Native.MatDuplicate(matrix, Native.CopyValues, out nint copy));
        using var shifted = new PetscObject(copy);
        Native.Check(
            mass is null
                ? Native.MatShift(shifted, shift)
                : Native.MatAXPY(shifted, shift, mass.matrix, Native.DifferentPattern)
        );
        Native.Check(Native.MatSetOption(shifted, Native.Symmetric, isSet: 1));
        Native.Check(Native.MatSetNearNullSpace(shifted, nearNullSpace is null ? 0 : nearNullSpace));
        Native.Check(Native.KSPCreate(Ranks.World, out nint created));
        var solver = new PetscObject(created);
        try
        {
            Native.Check(Native.KSPSetOperators(solver, shifted, shifted));
            Native.Check(Native.KSPSetFromOptions(solver));
            Native.Check(Native.KSPSetUp(solver));
            return solver;
        }
        catch (InvalidOperationException)
        {
            solver.Dispose();
            throw;
        }
    }

    private void Solve(PetscObject solver, double[] load, double[] solution)
    {
        nint handle = solver;
        using var b = new BorrowedArray(input, load);
        using var x = new BorrowedArray(output, solution);
        Ranks.Agree(Step.Precondition, label);
        Native.Check(Native.KSPSolve(handle, input, output));
        Native.Check(Native.KSPGetConvergedReason(handle, out int reason));
        if (reason == Native.PreconditionerFailed)
        {
            throw new InvalidOperationException("PETSc's preconditioner failed; -ksp_converged_reason prints why.");
        }
    }

    private sealed class PetscSolver(PetscMatrix owner) : IShiftedSolver
    {
        private readonly string name = $"PETSc's {SolverOptions.PreconditionerType}";

        public IReadOnlyList<Action<double[], double[]>> Prepare(
            SymmetricOperator matrix,
            SymmetricOperator? mass,
            IReadOnlyList<double> shifts,
            CancellationToken cancellationToken
        ) => [.. shifts.Select(shift => SolveBy(owner.SolverFor((PetscMatrix?)mass, shift)))];

        public override string ToString() => name;

        private Action<double[], double[]> SolveBy(PetscObject solver) =>
            (load, solution) => owner.Solve(solver, load, solution);
    }
}
