namespace Examples;

/// <summary>What the caller says, or rounding does, must not make a converged result wrong.</summary>
public class FalseClaimTests
{
    private static readonly MatrixFunctionOptions Default = MatrixFunctionOptions.Default;
    private static readonly MatrixFunctionOptions Dropped = Default.WithNullSpaceDropped();

    [Fact]
    public void An_upper_end_that_is_just_short_is_not_trusted()
    {
        var grid = new Grid(150);
        double[] b = [.. grid.Mode(1, 1).Zip(grid.Mode(150, 150), (low, high) => low + high)];
        double decay = Math.Exp(-1000 * grid.Eigenvalue(1, 1));
        var heat = MatrixFunction.Create(z => Math.Exp(-1000 * z), grid.Matrix(), Default.WithSpectrum(8e-4, 7.9912));
        Converged.To([.. grid.Mode(1, 1).Select(entry => decay * entry)], heat.Apply(b));
    }

    [Fact]
    public void A_lower_end_that_is_too_high_is_found_out_though_b_barely_excites_what_lies_below()
    {
        var grid = new Grid(150);
        var inverse = MatrixFunction.Create(z => 1 / z, grid.Matrix(), Default.WithSpectrum(0.1, 8));
        Close.AtMost(inverse.Fit.Interval.Lower, grid.Eigenvalue(1, 1));
        Converged.To(Sum(z => 1 / z), inverse.Apply(Sum(_ => 1)));

        double[] Sum(Func<double, double> f) =>
            [
                .. grid.Mode(1, 1)
                    .Zip(grid.Mode(70, 80), (low, high) =>
                        1e-10 * f(grid.Eigenvalue(1, 1)) * low + f(grid.Eigenvalue(70, 80)) * high
                    ),
            ];
    }

    [Fact]
    public void A_null_vector_that_is_only_nearly_null_is_refined()
    {
        // Scaling a path's rows and columns by d turns its null vector into 1/d.
        const int Size = 2000;
        var path = Gallery.Laplacian(Size, Gallery.PathEdges(Size));
        double[] scales = [.. Enumerable.Range(0, Size).Select(i => Math.ScaleB(1, i % 2))];
        var scaled = Gallery.Map(path, (i, j, entry) => scales[i] * scales[j] * entry);
        double[] mode = [.. Enumerable.Range(0, Size).Select(i => Math.Cos(Math.PI * (i + 0.5) / Size))];
        double[] nearlyNull = [.. mode.Zip(scales, (entry, scale) => (1 + 5e-5 * entry) / scale)];
        var options = Dropped
            .WithNullSpace([nearlyNull])
            .WithMass(Gallery.Laplacian(Size, [], i => scales[i] * scales[i]));
        double root = 2 * Math.Sin(Math.PI / (2 * Size));
        Converged.To(
            [.. mode.Zip(scales, (entry, scale) => entry / root / scale)],
            MatrixFunction
                .Create(z => 1 / Math.Sqrt(z), scaled, options)
                .Apply(mode.Zip(scales, (entry, scale) => (1 + entry) / scale))
        );
    }

    [Fact]
    public void A_weak_link_survives_the_rounding_of_the_degrees()
    {
        var graph = Gallery.Laplacian(4, [(0, 1, 1), (1, 2, 1e-12), (2, 3, 1)]);
        var result = MatrixFunction.Create(z => 1 / z, graph, Dropped).Apply([1, 0, 0, -1]);
        Converged.To([5e11 + 1, 5e11, -5e11, -5e11 - 1], result);
    }

    [Fact]
    public void A_Laplacian_in_single_precision_has_its_null_space_dropped()
    {
        var path = Gallery.Map(Gallery.Laplacian(3, [(0, 1, 0.1), (1, 2, 0.2)]), (_, _, entry) => (float)entry);
        var result = MatrixFunction.Create(z => 1 / z, path, Dropped).Apply([1, 0, 0]);
        Converged.To([5, -5.0 / 3, -10.0 / 3], result, 1e-7);
        Assert.Contains("sum to zero within", Assert.Single(result.Notes), StringComparison.Ordinal);
    }

    [Fact]
    public void A_small_shift_in_full_precision_is_no_null_space()
    {
        var shifted = Gallery.Laplacian(3, [(0, 1, 1.0 / 3), (1, 2, 1.0 / 7)], _ => 1e-7);
        var result = MatrixFunction.Create(z => 1 / z, shifted, Dropped).Apply([1, 1, 1]);
        Converged.To([1e7, 1e7, 1e7], result);
        Assert.Empty(result.Notes);
    }

    [Fact]
    public void A_preconditioner_takes_f_at_zero_on_the_null_space()
    {
        var graph = Gallery.Laplacian(3600, Gallery.GridEdges(60));
        double[] ones = [.. Enumerable.Repeat(1.0, 3600)];
        double[] result = new double[3600];
        MatrixFunction.Create(z => 1 / (1 + 1e4 * Math.Sqrt(z)), graph, 0.1).AsPreconditioner().Apply(ones, result);
        Close.To(ones, result, 1e-6);
    }
}
