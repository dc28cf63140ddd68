using RationalPure.Operators;

namespace ClusterChecks;

/// <summary>For <c>-pc_type gamg</c>, which reads a near-null space.</summary>
internal sealed class Solids(Slicing ranks)
{
    private const int Length = 160;
    private const int Height = 8;

    public void Rigid_motions_save_iterations()
    {
        var truss = Truss();
        var unknowns = Enumerable.Range(0, truss.Size);
        double[][] motions =
        [
            [.. unknowns.Select(k => k % 2 == 0 ? 1.0 : 0)],
            [.. unknowns.Select(k => k % 2 == 1 ? 1.0 : 0)],
            [.. unknowns.Select(k => k % 2 == 0 ? -(k / 2 % Height) : (double)(k / 2 / Height))],
        ];
        using var plain = ranks.Part(truss, blockSize: 2);
        using var told = ranks.Part(truss, blockSize: 2, motions);
        Assert.InRange(Iterations(told), 1, Iterations(plain) / 2);

        int Iterations(PetscMatrix matrix)
        {
            double[] b = Gallery.Random(truss.Size, 1);
            var result = MatrixFunction.Create(z => 1 / z, matrix, 1e-5).Apply(ranks.Part(b));
            ranks.Expect(MatrixFunction.Create(z => 1 / z, truss, 1e-7).Apply(b).Vector, result, ofReference: 1e-7);
            return result.Iterations;
        }
    }

    /// <summary>A plane cantilever of bars, whose first nodes are held by springs.</summary>
    private static CsrMatrix Truss()
    {
        var entries = Enumerable.Range(0, 2 * Height).Select(k => (Row: k, Column: k, Value: 1.0)).ToList();
        var bars =
            from node in Enumerable.Range(0, Length * Height)
            from step in new[] { (X: 1, Y: 0), (X: 0, Y: 1), (X: 1, Y: 1), (X: 1, Y: -1) }
            where node / Height + step.X < Length && node % Height + step.Y is >= 0 and < Height
            select (From: node, To: node + Height * step.X + step.Y, step.X, step.Y);
        foreach (var (start, end, x, y) in bars)
        {
            (int Unknown, double Weight)[] strain =
            [
                (2 * start, -x),
                (2 * start + 1, -y),
                (2 * end, x),
                (2 * end + 1, y),
            ];
            entries.AddRange(
                from one in strain
                from other in strain
                select (one.Unknown, other.Unknown, one.Weight * other.Weight)
            );
        }

        return CsrMatrix.FromEntries(
            2 * Length * Height,
            entries.Select(e => e.Row),
            entries.Select(e => e.Column),
            entries.Select(e => e.Value)
        );
    }
}
