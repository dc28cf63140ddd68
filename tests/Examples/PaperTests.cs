using PaperTables;

namespace Examples;

/// <summary>
/// The paper's Tables 1 to 3. Reference figures to three digits come from an independent NumPy prototype.
/// </summary>
public class PaperTests
{
    private static readonly FitOptions OnWiderInterval = FitOptions.Default.WithInnerProductOn(1e-8, 1);
    private static readonly FitOptions ByPowers = FitOptions.Default.WithDictionary(AtomFamily.Powers);

    [Theory]
    [InlineData(Method.Oga, 1.263, 1.3)]
    [InlineData(Method.ImprovedOga, 3.75e-2, 7.7e-2)]
    [InlineData(Method.Wcga, 2.38e-2, 2.7e-1)]
    public void Example_1(Method method, double reference, double printed)
    {
        var fit = Fit(Paper.Example1, method, 12, OnWiderInterval);
        Close.To(reference, fit.Error, 0.01);
        Close.AtMost(Dense.Error(Paper.Example1, fit), printed);
    }

    [Theory]
    [InlineData(Method.ImprovedOga, 7, 3.86e-2)]
    [InlineData(Method.ImprovedOga, 8, 3.80e-3)]
    [InlineData(Method.Wcga, 7, 4.95e-3)]
    public void Example_2(Method method, int poles, double reference) =>
        Close.To(reference, Fit(Paper.Example2, method, poles).Error, 0.01);

    [Theory]
    [InlineData(Method.ImprovedOga, 5.6e-3)]
    [InlineData(Method.Wcga, 1.32e-2)]
    public void Example_3(Method method, double reference) =>
        Close.To(reference, Fit(Paper.Example3, method, 7, ByPowers).Error, 0.01);

    [Fact]
    public void Example_1_starts_with_the_true_maximisers() =>
        AssertClose([-1.000e-4, -6.61e-8, -0.1276], Fit(Paper.Example1, Method.Oga, 3, OnWiderInterval).Poles, 0.002);

    [Fact]
    public void A_swarm_finds_the_first_poles_of_Example_2_from_any_seed() =>
        Assert.All([1, 2, 3, -4], seed =>
            AssertClose(
                Paper.Table2.OgaPoles[..4],
                Fit(Paper.Example2, Method.Oga, 4, FitOptions.Default.WithSearch(AtomSearch.Swarm(seed))).Poles,
                0.02
            )
        );

    [Fact]
    public void The_grid_search_takes_its_poles_from_the_squares_of_an_even_grid()
    {
        var poles = Fit(Paper.Example2, Method.Oga, 4, FitOptions.Default.WithSearch(AtomSearch.Grid)).Poles;
        AssertClose(Paper.Table2.OgaPoles[..4], poles, 0.02);
        Assert.All(poles, pole => Close.To(Math.Round(Math.Sqrt(-pole) / 5e-5), Math.Sqrt(-pole) / 5e-5, 1e-10));
    }

    [Fact]
    public void Example_2_has_the_paper_s_OGA_poles_with_one_more_in_sixth_place()
    {
        var fit = Fit(Paper.Example2, Method.Oga, 8);
        AssertClose([.. Paper.Table2.OgaPoles[..5], -2.06e-6, .. Paper.Table2.OgaPoles[5..]], fit.Poles, 0.02);
        AssertClose(Paper.Table2.OgaErrors[..5], fit.History.Take(5).Select(step => step.Error), 0.04);
    }

    [Fact]
    public void Example_2_has_the_paper_s_first_four_WCGA_poles() =>
        AssertClose(Paper.Table2.WcgaPoles[..4], Fit(Paper.Example2, Method.Wcga, 4).Poles, 0.015);

    [Fact]
    public void The_best_approximation_on_the_paper_s_own_poles()
    {
        Close.To(
            6.98e-2,
            BestApproximation.OnAtoms(Problem.Create(Paper.Example1, Paper.Left, 1), Paper.Table1.OgaPoles).Error,
            0.002
        );
        Close.To(
            3.81e-3,
            BestApproximation.OnAtoms(Problem.Create(Paper.Example2, Paper.Left, 1), Paper.Table2.OgaPoles).Error,
            0.002
        );
    }

    private static FitResult Fit(Func<double, double> f, Method method, int terms, FitOptions? options = null) =>
        Rational.Fit(f, Paper.Left, 1, (options ?? FitOptions.Default).WithMethod(method).WithMaxTerms(terms));

    private static void AssertClose(double[] expected, IEnumerable<double> actual, double share) =>
        Assert.Equal(expected, actual, (wanted, got) => Math.Abs(got - wanted) <= share * Math.Abs(wanted));
}
