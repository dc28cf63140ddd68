using RationalPure.Operators;

namespace ClusterChecks;

/// <summary>Shares whole matrices and vectors among the ranks. Of three or more, the first gets no rows.</summary>
internal sealed class Slicing(PetscSession petsc)
{
    // Rows are shared out in multiples of this, which keeps a node's unknowns together.
    private const int Unit = 2;

    public PetscSession Petsc => petsc;

    public bool IsLast => petsc.Rank == petsc.RankCount - 1;

    public double[] Part(double[] whole) => whole[RowsOf(whole.Length)];

    public PetscMatrix Part(CsrMatrix whole, int blockSize = 1, IEnumerable<double[]>? nearNullSpace = null)
    {
        var rows = RowsOf(whole.Size);
        int first = whole.RowStarts[rows.Start];
        var entries = first..whole.RowStarts[rows.End];
        return petsc.Matrix(
            whole.RowStarts[rows.Start..(rows.End.Value + 1)].ToArray().Select(start => start - first),
            whole.Columns[entries].ToArray(),
            whole.Values[entries].ToArray(),
            blockSize,
            nearNullSpace?.Select(Part)
        );
    }

    /// <summary>Asserts that a result has converged, and that its claim of the error is true.</summary>
    public void Expect(double[] expected, ApplyResult result, double ofReference = 1e-12)
    {
        Assert.True(result.Status == ApplyStatus.Converged, $"{result}: {result.Explanation}");
        Expect(expected, result.Vector, result.EstimatedError + ofReference);
    }

    public void Expect(double[] expected, double[] part, double share)
    {
        double[] whole = petsc.Gather(part);
        if (petsc.Rank == 0)
        {
            Close.To(expected, whole, share);
        }
    }

    private Range RowsOf(int size) => StartOf(petsc.Rank, size)..StartOf(petsc.Rank + 1, size);

    private int StartOf(int rank, int size)
    {
        int idle = petsc.RankCount > 2 ? 1 : 0;
        return rank == petsc.RankCount
            ? size
            : Math.Max(0, rank - idle) * size / (petsc.RankCount - idle) / Unit * Unit;
    }
}
