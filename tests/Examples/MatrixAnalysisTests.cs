using RationalPure.Operators;

namespace Examples;

public class MatrixAnalysisTests
{
    private static readonly MatrixFunctionOptions Default = MatrixFunctionOptions.Default;
    private static readonly Grid Square = new(60);

    [Fact]
    public void Further_functions_find_no_spectrum_and_build_no_hierarchy()
    {
        var phases = new Phases();
        var analysis = MatrixAnalysis.Create(Square.Matrix(), Default.WithProgress(phases));
        analysis.CreateFunction(z => Math.Pow(z, -0.5));
        Assert.Superset(new HashSet<string> { "finding the spectrum", "building the multigrid" }, phases.Seen);

        phases.Seen.Clear();
        analysis.CreateFunction(z => Math.Pow(z, -0.75), tolerance: 0.1).AsPreconditioner();
        Converged.To(Square.Series(Math.Sqrt), analysis.CreateFunction(Math.Sqrt).Apply(Square.Series(_ => 1)));
        Assert.Equal(["fitting", "solving"], phases.Seen.Order());
    }

    [Fact]
    public void No_result_depends_on_the_functions_that_came_before()
    {
        Func<double, double>[] functions = [Math.Sqrt, z => Math.Exp(-z), z => Math.Pow(z, -3), Math.Log];
        var analysis = MatrixAnalysis.Create(Square.Matrix());
        Assert.Equal(
            functions.Select(f => MatrixFunction.Create(f, Square.Matrix()).Apply(Square.Rough()).Vector),
            functions.AsParallel().AsOrdered().Select(f => analysis.CreateFunction(f).Apply(Square.Rough()).Vector)
        );
    }

    [Fact]
    public void It_shows_its_spectrum_its_null_space_and_its_solver()
    {
        var definite = MatrixAnalysis.Create(Square.Matrix());
        Assert.InRange(definite.Spectrum.Lower / Square.Eigenvalue(1, 1), 0.5, 1);
        Assert.InRange(definite.Spectrum.Upper / Square.Eigenvalue(60, 60), 1, 1.1);
        Assert.Empty(definite.NullSpace);
        Assert.Equal("multigrid", definite.Solver);
        Assert.Equal("cholesky", MatrixAnalysis.Create(Gallery.Squared(Square.Matrix())).Solver);

        var indefinite = MatrixAnalysis.Create(Square.Matrix(-3), Default.WithIndefiniteAllowed()).Spectrum;
        Assert.True(
            indefinite.Contains(Square.Eigenvalue(1, 1) - 3) && indefinite.Contains(Square.Eigenvalue(60, 60) - 3)
        );
        Refusal.Names<InvalidOperationException>("iteration limit", () =>
            MatrixAnalysis.Create(Square.Matrix(), Default.WithSolver(new CgSolver()).WithMaxIterations(3)).Spectrum
        );
    }

    [Fact]
    public void Null_vectors_are_those_of_the_whole_matrix_and_a_fixed_row_is_in_the_spectrum()
    {
        // Row 0 is fixed. The null vector of the others is (1, −2), and not a constant.
        var matrix = CsrMatrix.FromEntries(3, [0, 1, 1, 2, 2], [0, 1, 2, 1, 2], [1e30, 4, 2, 2, 1]);
        var analysis = MatrixAnalysis.Create(matrix, Default.WithMass(CsrMatrix.FromDiagonal([1, 5, 5])));
        double[] vector = Assert.Single(analysis.NullSpace);
        Close.To([0, 0.2, -0.4], Array.ConvertAll(vector, entry => entry * Math.Sign(vector[1])), 1e-12);
        Assert.InRange(analysis.Spectrum.Lower, 0.49, 1);
        Assert.InRange(analysis.Spectrum.Upper, 1e30, 1.1e30);
    }

    [Fact]
    public void A_family_has_the_dual_form()
    {
        var mass = Gallery.Laplacian(Square.Size, [], _ => 4);
        var family = MatrixAnalysis
            .Create(Square.Matrix(), Default.WithMass(mass))
            .CreateFamily([Math.Sqrt, z => 1 / z]);
        var results = family.ApplyDual(Square.Series(_ => 4));
        Converged.To(Square.Series(z => Math.Sqrt(z / 4)), results[0]);
        Converged.To(Square.Series(z => 4 / z), results[1]);
    }

    [Fact]
    public void A_lumped_mass_keeps_the_polynomial_route()
    {
        var grid = new Grid(150);
        var options = Default.WithMass(Gallery.Laplacian(grid.Size, [], _ => 3));
        var result = MatrixFunction.Create(z => Math.Exp(-30 * z), grid.Matrix(), options).Apply(grid.Series(_ => 1));
        Converged.To(grid.Series(z => Math.Exp(-10 * z)), result);
        Assert.Equal("a polynomial", result.Route);
    }

    [Fact]
    public void Steps_in_place_leave_earlier_results_alone()
    {
        var step = MatrixFunction.Create(z => 1 / (1 + Math.Sqrt(z)), Square.Matrix(), 1e-9);
        double[] u = Square.Series(_ => 1);
        var first = step.Apply(u);
        step.ApplyInto(u, u);
        Converged.To(Square.Series(z => Math.Pow(1 + Math.Sqrt(z), -2)), step.ApplyInto(u, u));
        Converged.To(Square.Series(z => 1 / (1 + Math.Sqrt(z))), first);
    }

    private sealed class Phases : IProgress<SolveProgress>
    {
        public HashSet<string> Seen { get; } = [];

        public void Report(SolveProgress value)
        {
            lock (Seen)
            {
                Seen.Add(value.Phase);
            }
        }
    }
}
