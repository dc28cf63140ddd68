using MPI;
using RationalPure.Operators;

namespace MpiPoisson;

/// <summary>
/// The seven-point −Δ on n³ interior points of the unit cube. Each rank holds a slab of whole planes.
/// </summary>
internal sealed class SlabLaplacian(Intracommunicator world, int n)
{
    private readonly int firstPlane = n * world.Rank / world.Size;
    private readonly int planes = n * (world.Rank + 1) / world.Size - n * world.Rank / world.Size;

    public int Size => planes * n * n;

    public SymmetricOperator AsOperator() =>
        SymmetricOperator.FromSlice(Size, (long)firstPlane * n * n, Multiply, value =>
            world.Allreduce(value, Operation<double>.Add)
        );

    /// <summary>A function of x, y and z at this rank's points.</summary>
    public double[] Sample(Func<double, double, double, double> field) =>
        [
            .. Enumerable
                .Range(0, Size)
                .Select(i =>
                    field(
                        (i % n + 1.0) / (n + 1),
                        (i / n % n + 1.0) / (n + 1),
                        (firstPlane + i / (n * n) + 1.0) / (n + 1)
                    )
                ),
        ];

    private void Multiply(double[] x, double[] y)
    {
        int plane = n * n;
        double[] below = Shift(x[^plane..], world.Rank + 1, world.Rank - 1),
            above = Shift(x[..plane], world.Rank - 1, world.Rank + 1);
        for (int i = 0; i < x.Length; i++)
        {
            int column = i % n,
                row = i / n % n;
            double neighbours =
                (column > 0 ? x[i - 1] : 0)
                + (column < n - 1 ? x[i + 1] : 0)
                + (row > 0 ? x[i - n] : 0)
                + (row < n - 1 ? x[i + n] : 0)
                + (i >= plane ? x[i - plane] : below[i])
                + (i + plane < x.Length ? x[i + plane] : above[i % plane]);
            y[i] = (6 * x[i] - neighbours) * (n + 1) * (n + 1);
        }
    }

    /// <summary>Sends a plane one way and takes one from the other. Beyond the cube the plane is zero.</summary>
    private double[] Shift(double[] outgoing, int to, int from)
    {
        var incoming = new double[outgoing.Length];
        var sending = to >= 0 && to < world.Size ? world.ImmediateSend(outgoing, to, tag: 0) : null;
        if (from >= 0 && from < world.Size)
        {
            world.Receive(from, tag: 0, ref incoming);
        }

        sending?.Wait();
        return incoming;
    }
}
