using RationalPure.Cli;

namespace Examples;

public class DictionaryTests
{
    private static readonly FitOptions Exponentials = FitOptions
        .Default.WithDictionary(AtomFamily.Exponentials)
        .WithConstant(false);

    /// <summary>The best errors for 1/x on [1, R], from Hackbusch's tables.</summary>
    [Theory]
    [InlineData(100, 7, 9.841e-6)]
    [InlineData(1e4, 10, 9.296e-6)]
    [InlineData(1e6, 20, 2.911e-8)]
    public void Sums_of_exponentials_reach_Hackbusch_s_errors_and_prove_them(double upper, int terms, double best)
    {
        var fit = Rational.Fit(z => 1 / z, 1, upper, Exponentials.WithMaxTerms(terms));
        Close.To(best, Dense.Error(z => 1 / z, fit), 1e-3);
        Close.To(best, fit.LowerBound ?? 0, 1e-3);
    }

    /// <summary>The best errors are those of 75-digit Remez runs for lattice QCD.</summary>
    [Theory]
    [InlineData("(z+0.16)^-0.25", 7, 2.3982e-7)]
    [InlineData("(z+4*0.013^2)^-0.5*(z+4*0.065^2)^-0.25*(z+0.16)^0.75", 9, 4.4647e-10)]
    public void Lattice_QCD_fits_reach_their_Remez_errors(string formula, int poles, double best) =>
        Close.To(
            best,
            Rational
                .Fit(Formula.Parse(formula), 1e-15, 90, FitOptions.Default.WithRelativeError().WithMaxTerms(poles))
                .Error,
            1e-3
        );

    [Fact]
    public void A_caller_s_own_dictionary_is_refined_as_well_as_a_built_in_one()
    {
        // These are exponentials in z², so the best error is Hackbusch's.
        var gaussians = AtomFamily.Custom("gaussians", (rate, z) => Math.Exp(-rate * z * z), 1e-4, 100);
        var fit = Rational.Fit(z => 1 / (z * z), 1, 10, Exponentials.WithDictionary(gaussians).WithMaxTerms(7));
        Close.To(9.841e-6, fit.Error, 1e-2);
        Assert.Null(fit.LowerBound);
    }

    [Fact]
    public void Every_new_kind_of_fit_saves_loads_exports_and_plots()
    {
        var ownExponentials = AtomFamily.Custom("exponentials", (rate, z) => Math.Exp(-2 * rate * z), 0.01, 10);
        FitOptions[] kinds =
        [
            Exponentials,
            Exponentials.WithPositiveCoefficients(),
            Exponentials.WithDictionary(AtomFamily.Powers),
            Exponentials.WithDictionary(ownExponentials),
        ];
        Assert.All(
            kinds.SelectMany(options =>
                Rational.FitShared([z => 1 / z, z => 1 / Math.Sqrt(z)], 1, 50, options.WithMaxTerms(3))
            ),
            fit =>
            {
                Assert.Equal(fit, FitResult.FromJson(fit.ToJson(), ownExponentials));
                Assert.Equal(
                    fit.Expansion.Dictionary == AtomFamily.Exponentials,
                    fit.ToCsv().StartsWith("# rate,", StringComparison.Ordinal)
                );
                Assert.Contains(">Terms<", fit.ToSvg(), StringComparison.Ordinal);
            }
        );
    }

    [Fact]
    public void Positive_terms_cost_error_only_where_a_term_would_be_negative()
    {
        var positive = FitOptions.Default.WithPositiveCoefficients();
        Close.To(4.387e-5, Rational.Fit(z => 1 / Math.Sqrt(z), 1e-6, 1, positive).Error, 1e-3);

        // No positive sum rises, so the best is a constant.
        var rising = Rational.Fit(Math.Sqrt, 1, 9, positive);
        Assert.Empty(rising.Poles);
        Close.To(1, rising.Error, 1e-6);
        Refusal.Names("use the refined method", () => Rational.Fit(Math.Sqrt, 1, 9, positive.WithMethod(Method.Wcga)));
    }

    [Fact]
    public void Shared_poles_reach_a_tolerance_for_all_and_serve_one_set_of_solves()
    {
        Func<double, double>[] powers = [z => Math.Pow(z, -0.25), z => Math.Pow(z, -0.5), z => Math.Pow(z, -0.75)];
        var fits = Rational.FitShared(powers, 1e-8, 1, FitOptions.Default.WithRelativeError().WithTolerance(3e-9));
        Assert.All(fits.Zip(powers), pair =>
        {
            Assert.Equal(fits[0].Poles, pair.First.Poles);
            Close.AtMost(Dense.Error(pair.Second, pair.First, z => 1 / pair.Second(z)), 3e-9);
        });
        Assert.InRange(fits[0].Poles.Count, 22, 24);

        var grid = new Grid(40);
        var results = MatrixFunctionFamily.Create(powers, grid.Matrix()).Apply(grid.Series(_ => 1));
        Assert.All(results.Zip(powers), pair => Close.To(grid.Series(pair.Second), pair.First.Vector, 1e-8));
        Assert.StartsWith($"{results[2].Fit.Poles.Count} poles", results[0].Route, StringComparison.Ordinal);
    }

    /// <summary>The values are the first terms of Taylor series, or known constants.</summary>
    [Theory]
    [InlineData("(1-exp(-z))/z", 1e-12, 1 - 0.5e-12)]
    [InlineData("(1-exp(-z))/z", 1e-200, 1)]
    [InlineData("(exp(z)-1-z)/z^2", 1e-7, 0.5 + 1e-7 / 6)]
    [InlineData("log(1+z)/z", 1e-13, 1 - 0.5e-13)]
    [InlineData("(1-cos(z))/z^2", 1e-9, 0.5)]
    [InlineData("((1+z)^0.3-1)/z", 1e-20, 0.3)]
    [InlineData("sqrt(z+1)-sqrt(z)", 1e16, 0.5e-8)]
    [InlineData("(z-sin(z))/z^3", 1e-8, 1.0 / 6)]
    [InlineData("expm1(z)+log1p(z)", 1e-18, 2e-18)]
    [InlineData("gamma(z)", 0.5, 1.7724538509055160)]
    [InlineData("erf(z)-erfc(z)", 1, 0.6854015858994297)]
    [InlineData("min(z, 2) * max(z, -z^2)", 3, 6)]
    public void A_formula_that_cancels_keeps_its_digits(string formula, double z, double value) =>
        Close.To(value, Formula.Parse(formula)(z), 1e-14);
}
