using RationalPure;
using RationalPure.Petsc;

const int BadInput = 2;
const int NotConverged = 3;

// Its cube has fewer than 2³¹ points.
const int LargestSide = 1290;
if (
    args is not [var word, var path, .. var petscOptions]
    || !int.TryParse(word, out int side)
    || side is < 1 or > LargestSide
)
{
    Console.Error.WriteLine(
        $"usage: Cluster M FILE [PETSc's options], for a cube of M³ points, with M from 1 to {LargestSide}"
    );
    return BadInput;
}

try
{
    return Solve();
}
catch (Exception fault)
    when (fault
            is ArgumentException
                or InvalidOperationException
                or IOException
                or UnauthorizedAccessException
                or DllNotFoundException
                or NotSupportedException
    )
{
    Console.Error.WriteLine($"error: {fault.Message}");
    return BadInput;
}

// Writes A^−½·1 for the seven-point Laplacian. Every rank makes the same calls, on its own rows.
int Solve()
{
    using var petsc = PetscSession.Start(petscOptions);
    var (rowStarts, columns, values) = Rows(FirstRowOf(petsc.Rank), FirstRowOf(petsc.Rank + 1));
    using var laplacian = petsc.Matrix(rowStarts, columns, values);
    var inverseRoot = MatrixFunction.Create(z => 1 / Math.Sqrt(z), laplacian, tolerance: 1e-8);
    var result = inverseRoot.Apply(Enumerable.Repeat(1.0, laplacian.Size));
    double[] whole = petsc.Gather(result.Vector);

    if (petsc.Rank == 0)
    {
        DataFile.WriteVector(path, whole);
        Console.WriteLine(
            $"{result.Status} by {result.Route}, error {result.EstimatedError:G2}, iterations {result.Iterations}"
        );
    }

    return result.Status == ApplyStatus.Converged ? 0 : NotConverged;

    int FirstRowOf(int rank) => (int)((long)side * side * side * rank / petsc.RankCount);
}

(List<int> RowStarts, List<int> Columns, List<double> Values) Rows(int start, int end)
{
    List<int> rowStarts = [0];
    List<int> columns = [];
    List<double> values = [];
    for (int row = start; row < end; row++)
    {
        columns.Add(row);
        values.Add(6);
        foreach (int stride in (ReadOnlySpan<int>)[1, side, side * side])
        {
            int place = row / stride % side;
            LinkIf(place > 0, row - stride);
            LinkIf(place < side - 1, row + stride);
        }

        rowStarts.Add(columns.Count);
    }

    return (rowStarts, columns, values);

    void LinkIf(bool isInside, int column)
    {
        if (isInside)
        {
            columns.Add(column);
            values.Add(-1);
        }
    }
}
