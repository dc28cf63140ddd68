using MaternFields;
using MathNet.Numerics.LinearAlgebra;
using RationalPure.Operators;

namespace Examples;

public class MaternTests
{
    [Theory]
    [InlineData(0.5)]
    [InlineData(1)]
    [InlineData(2.3)]
    public void Variances_and_the_likelihood_are_those_of_the_dense_covariance(double smoothness)
    {
        var mesh = TriangleMesh.OfSquare(15);
        var model = new Matern(0.3, smoothness, 2);
        var inverseRoot = Gallery.Dense(mesh.Mass()).Cholesky().Factor.Inverse();
        var reduced = inverseRoot * Gallery.Dense(mesh.Stiffness()) * inverseRoot.Transpose();
        var eigen = ((reduced + reduced.Transpose()) / 2).Evd(Symmetricity.Symmetric);
        var vectors = inverseRoot.Transpose() * eigen.EigenVectors;
        var covariance =
            vectors
            * CreateMatrix.DiagonalOfDiagonalVector(eigen.D.Diagonal().Map(model.Spectrum, Zeros.Include))
            * vectors.Transpose();

        var fields = new MeshFields(mesh);
        Close.To([.. covariance.Diagonal()], fields.Variances(model), 1e-4);
        var sample = CreateVector.Dense(fields.Samples(model, 1, new(1))[0]);
        var factor = covariance.Cholesky();
        double exact =
            -(sample * factor.Solve(sample) + factor.DeterminantLn + sample.Count * Math.Log(2 * Math.PI)) / 2;
        Assert.Equal(exact, fields.LogLikelihood(model, [.. sample]), 1e-3);
    }

    [Theory]
    [InlineData(1.2)]
    [InlineData(2)]
    public void Far_from_the_boundary_the_variance_and_the_samples_follow_the_closed_form(double smoothness)
    {
        const int Cells = 60;
        var mesh = TriangleMesh.OfSquare(Cells);
        var model = new Matern(0.2, smoothness, 3);
        var fields = new MeshFields(mesh);
        int[] inner = [.. Enumerable.Range(0, mesh.Vertices.Length).Where(v => IsInner(mesh.Vertices[v]))];
        double[] variances = fields.Variances(model);
        Assert.All(inner, vertex => Close.To(model.Variance, variances[vertex], 0.04));

        double[][] samples = fields.Samples(model, 200, new(1));
        foreach (int lag in (int[])[0, 3, 6, 12])
        {
            double sampled = samples.Average(u => inner.Average(vertex => u[vertex] * u[vertex + lag]));
            Assert.Equal(model.Covariance((double)lag / Cells), sampled, 0.07 * model.Variance);
        }

        static bool IsInner(Point point) => Math.Max(Math.Abs(point.X - 0.4), Math.Abs(point.Y - 0.5)) < 0.2;
    }

    [Fact]
    public void The_likeliest_range_is_the_one_that_made_the_field()
    {
        var fields = new MeshFields(TriangleMesh.OfSquare(40));
        var model = new Matern(0.15, 1.5, 1);
        double[] sample = fields.Samples(model, 1, new(1))[0];
        Close.To(model.Range, fields.LikeliestRange(model with { Range = 0.4 }, sample), 0.04);
    }

    /// <summary>The noise is linear in the normal numbers, which the same seed gives for no mass matrix.</summary>
    [Theory]
    [InlineData(true, false)]
    [InlineData(false, false)]
    [InlineData(false, true)]
    public void White_noise_has_the_mass_matrix_as_its_covariance(bool isLumped, bool isMatrixFree)
    {
        var mesh = TriangleMesh.OfSquare(4);
        var mass = Gallery.Map(mesh.Mass(), (row, column, entry) =>
            isLumped && row != column ? 0 : entry * (1 + row % 3) * (1 + column % 3)
        );
        var options = MatrixFunctionOptions.Default.WithMass(
            isMatrixFree ? SymmetricOperator.FromFunction(mass.Size, mass.Multiply) : mass
        );
        var root =
            Noises(MatrixAnalysis.Create(mesh.Stiffness(), options))
            * Noises(MatrixAnalysis.Create(mesh.Stiffness())).Inverse();
        Close.To(Gallery.Dense(mass).ToRowMajorArray(), root.TransposeAndMultiply(root).ToRowMajorArray(), 1e-6);

        Matrix<double> Noises(MatrixAnalysis analysis) =>
            CreateMatrix.DenseOfColumnArrays(
                Enumerable.Range(0, mass.Size).Select(seed => analysis.WhiteNoise(new(seed * seed)))
            );
    }
}
