using System.Runtime.InteropServices;
using MPI;
using MpiPoisson;
using RationalPure;

// MPI.NET asks for Microsoft's MPI by name; MPICH has the same binary interface.
NativeLibrary.SetDllImportResolver(typeof(Communicator).Assembly, (name, _, _) =>
    name.StartsWith("msmpi", StringComparison.Ordinal) && !OperatingSystem.IsWindows()
        ? NativeLibrary.Load("libmpich.so.12")
        : 0
);

const int LargestN = 512;
string[] arguments = args;
using var environment = new MPI.Environment(ref arguments);
var world = Communicator.world;
if (args is not [var size, var path] || !int.TryParse(size, out int n) || n < world.Size || n > LargestN)
{
    Report(
        $"usage: MpiPoisson N FILE, where N, from the number of ranks to {LargestN}, is the number of points along each side"
    );
    return 2;
}

// Solves (−Δ)^½ u = f. Every rank makes the same calls on its own slab.
var laplacian = new SlabLaplacian(world, n);
var inverseRoot = MatrixFunction.Create(z => 1 / Math.Sqrt(z), laplacian.AsOperator(), tolerance: 1e-10);
var result = inverseRoot.Apply(laplacian.Sample((x, y, z) => Math.Exp(x - y) * z));

// Then u diffuses for a time of 0.01.
var heated = MatrixFunction
    .Create(z => Math.Exp(-0.01 * z), laplacian.AsOperator(), tolerance: 1e-10)
    .Apply(result.Vector);

Report($"{world.Size} ranks: {result}\nheat step: {heated}");
double[][]? slabs = GatherSlabs(result.Vector),
    heatedSlabs = GatherSlabs(heated.Vector);
if (slabs is not null && heatedSlabs is not null)
{
    DataFile.WriteVectors(
        path,
        [
            [.. slabs.SelectMany(slab => slab)],
            [.. heatedSlabs.SelectMany(slab => slab)],
        ]
    );
}

return result.Status == ApplyStatus.Converged && heated.Status == ApplyStatus.Converged ? 0 : 3;

void Report(string message) => Console.Error.Write(world.Rank == 0 ? message + "\n" : "");

double[][]? GatherSlabs(double[] mine)
{
    int[] sizes = world.Allgather(mine.Length);
    if (world.Rank > 0)
    {
        world.Send(mine, 0, tag: 1);
        return null;
    }

    double[][] all = [mine, .. sizes.Skip(1).Select(length => new double[length])];
    for (int rank = 1; rank < all.Length; rank++)
    {
        world.Receive(rank, tag: 1, ref all[rank]);
    }

    return all;
}
