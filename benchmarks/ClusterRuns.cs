using System.Diagnostics;
using System.Runtime.InteropServices;
using RationalPure;
using RationalPure.Petsc;

namespace Benchmarks;

/// <summary>
/// Our side of <c>operators.py cluster</c>, under mpiexec. It applies A^−½ on a saved problem again and again, from the rows
/// on, and saves the result. Rank 0 prints a line for each as <see cref="OperatorRuns"/> does, with the memory left in use.
/// </summary>
internal static class ClusterRuns
{
    public static void Run(string folder, int repeats, string[] petscOptions)
    {
        using var petsc = PetscSession.Start(petscOptions);
        var (matrix, _, vectors) = SavedProblem.From(folder);
        int start = (int)((long)matrix.Size * petsc.Rank / petsc.RankCount);
        int end = (int)((long)matrix.Size * (petsc.Rank + 1) / petsc.RankCount);
        int first = matrix.RowStarts[start];
        int[] rowStarts = Array.ConvertAll(matrix.RowStarts[start..(end + 1)].ToArray(), place => place - first);
        int[] columns = [.. matrix.Columns.Slice(first, rowStarts[^1])];
        double[] values = [.. matrix.Values.Slice(first, rowStarts[^1])];
        for (int repeat = 0; repeat < repeats; repeat++)
        {
            var clock = Stopwatch.StartNew();
            using var slice = petsc.Matrix(rowStarts, columns, values);
            var result = MatrixFunction.Create(z => 1 / Math.Sqrt(z), slice).Apply(vectors[0][start..end]);
            double seconds = clock.Elapsed.TotalSeconds;
            double[] whole = petsc.Gather(result.Vector);
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive);
            if (petsc.Rank == 0)
            {
                File.WriteAllBytes(Path.Combine(folder, "x"), MemoryMarshal.AsBytes(whole.AsSpan()));
                OperatorRuns.Print(seconds, Environment.WorkingSet, result);
            }
        }
    }
}
