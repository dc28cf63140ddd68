using MathNet.Numerics.LinearAlgebra;
using RationalPure.Operators;

namespace Properties;

/// <summary>Matrix arithmetic and the public factorisation, against Math.NET's dense matrices.</summary>
public class PublicFactorLaws
{
    [Law(30)]
    public void Sums_and_multiples_have_the_entries_of_the_dense_ones(FactorCase c)
    {
        c = c with { Size = 1 + c.Size / 8 };
        var (a, m) = (c.Matrix(), c.Mass() ?? CsrMatrix.Identity(c.Unknowns));
        double[] diagonal = Gallery.Random(c.Unknowns, c.Seed);
        var sum = 0.3 * m - a * 2 + -(0.7 * CsrMatrix.FromDiagonal(diagonal));
        var dense = 0.3 * c.DenseMass() - c.Dense(0) * 2 - 0.7 * CreateMatrix.DenseOfDiagonalArray(diagonal);
        Assert.Equal(dense, CreateMatrix.Dense(c.Unknowns, c.Unknowns, (i, j) => sum[i, j]));
        Assert.Equal(
            dense,
            CreateMatrix.DenseOfIndexed(c.Unknowns, c.Unknowns, sum.Entries().Select(e => (e.Row, e.Column, e.Value)))
        );
        Assert.Equal(dense.Diagonal(), sum.Diagonal());
        Assert.Equal(3 * c.Dense(0), Gallery.Dense(3 * a));
    }

    [Law(30)]
    public void One_ordering_factors_each_matrix_within_its_pattern(FactorCase c)
    {
        c = c with { Size = 1 + c.Size / 3 };
        var (a, m) = (c.Matrix(), c.Mass() ?? CsrMatrix.Identity(c.Unknowns));
        var ordering = CholeskyOrdering.Create(0 * a + 0 * m);
        var random = new Random(c.Seed);
        int[] rows = [.. Enumerable.Range(0, 40).Select(_ => random.Next(c.Unknowns))];
        int[] columns = [.. rows.Select(row => random.Next(2) == 0 ? random.Next(c.Unknowns) : Math.Max(0, row - 1))];
        double[][] loads = [.. Enumerable.Range(0, 1 + c.Seed % 12).Select(k => Gallery.Random(c.Unknowns, k))];
        foreach (var matrix in new[] { a + 0.7 * m, a, m })
        {
            using var factor = ordering.Factor(matrix);
            var dense = Gallery.Dense(matrix).Cholesky();
            var inverse = dense.Solve(CreateMatrix.DenseIdentity<double>(c.Unknowns));
            Assert.Equal(dense.DeterminantLn, factor.LogDeterminant, 1e-11 * c.Unknowns);
            Close.To([.. inverse.Diagonal()], factor.InverseDiagonal(), 1e-10);
            Assert.All(factor.InverseEntries(rows, columns), (entry, k) =>
                Assert.Equal(inverse[rows[k], columns[k]], entry, 1e-9)
            );
            Assert.All(factor.SolveAll(loads), (x, k) =>
                Close.To([.. inverse * CreateVector.Dense(loads[k])], x, 1e-10)
            );
            Close.To([.. inverse * CreateVector.Dense(loads[0])], factor.Solve(loads[0]), 1e-10);
        }
    }

    /// <summary>Samples are S·g for the normal numbers g that they draw, so n of them give S, and S·Sᵀ is their covariance.</summary>
    [Law(20)]
    public void Samples_have_the_inverse_as_their_covariance(FactorCase c)
    {
        c = c with { Size = 1 + c.Size % 60 };
        using var factor = CholeskyFactor.Create(c.Matrix());
        var seeds = Enumerable.Range(c.Seed, 2 * c.Unknowns);
        var samples = CreateMatrix.DenseOfColumnArrays(seeds.Select(seed => factor.Sample(new Random(seed))));
        var noise = CreateMatrix.DenseOfColumnArrays(seeds.Select(NoiseOf));
        var root = samples * noise.PseudoInverse();
        Close.To(c.Dense(0).Inverse().ToColumnMajorArray(), root.TransposeAndMultiply(root).ToColumnMajorArray(), 1e-8);

        double[] NoiseOf(int seed)
        {
            var normal = new double[c.Unknowns];
            MathNet.Numerics.Distributions.Normal.Samples(new Random(seed), normal, 0, 1);
            return normal;
        }
    }

    [Law]
    public void A_singular_matrix_is_refused_whatever_rounding_does_to_its_last_pivot(FactorCase c)
    {
        var random = new Random(c.Seed);
        int side = 2 + c.Size % 40;
        var laplacian = Gallery.Laplacian(
            side * side,
            [.. Gallery.GridEdges(side, (_, _) => Math.Pow(10, 3 * random.NextDouble()))]
        );
        var refusal = Assert.Throws<ArgumentException>(() => CholeskyFactor.Create(laplacian));
        Assert.Contains("singular", refusal.Message, StringComparison.Ordinal);
        Assert.True(
            double.IsFinite(CholeskyFactor.Create(laplacian + 1e-10 * CsrMatrix.Identity(side * side)).LogDeterminant)
        );
    }
}
