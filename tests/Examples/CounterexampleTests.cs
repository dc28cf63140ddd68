namespace Examples;

/// <summary>Cases on which a property has failed.</summary>
public class CounterexampleTests
{
    /// <summary>The first errors are 1 everywhere, and atoms that are large at the left end gain less than a rounding.</summary>
    [Theory]
    [InlineData(0.54, 1e-11)]
    [InlineData(0.99, 1e-12)]
    public void WCGA_lowers_a_relative_error_that_starts_flat(double power, double lower)
    {
        var options = FitOptions.Default.WithMethod(Method.Wcga).WithRelativeError().WithMaxTerms(12);
        var fit = Rational.Fit(z => Math.Pow(z, power), lower, 1, options);
        Close.AtMost(Dense.Error(z => Math.Pow(z, power), fit, z => Math.Pow(z, -power)), 0.2);
    }

    /// <summary>
    /// These 21 poles are dependent to rounding, so the error need not alternate in full. The exact best errors, and the
    /// sizes of the terms that reach them, are from Remez's algorithm in 60 digits.
    /// </summary>
    [Theory]
    [InlineData(true, 10, 0.4124979, 8.7e13)]
    [InlineData(false, 1000, 1.036021e-3, 2.5e10)]
    public void On_dependent_atoms_a_best_approximation_is_as_good_as_the_exact_one_rounded(
        bool isPower,
        double upper,
        double exact,
        double sizeOfTerms
    )
    {
        double knee = Math.Pow(10, -1.76);
        Func<double, double> f = isPower
            ? z => Math.Pow(z / upper, 0.01)
            : z => Math.Sqrt(z / upper) / (knee + z / upper);
        var problem = Problem.Create(f, 0, upper).WithConstant(!isPower);
        var best = BestApproximation.OnAtoms(problem, Dense.Across(new(-1000 * upper, -1e-4), 22).Skip(1));
        double error = Dense.Errors(f, best.Expansion, Dense.Grid(0, upper)).Max(Math.Abs);
        Assert.InRange(error, exact, exact + Dense.Epsilon * sizeOfTerms);
        Close.AtMost(error, best.Error);
    }

    /// <summary>These 23 poles are independent, but the error has only 23 level peaks: the 24th would gain next to nothing.</summary>
    [Fact]
    public void A_best_approximation_that_lacks_a_peak_cannot_be_improved()
    {
        Func<double, double> f = z => Math.Pow(z, -0.06);
        Func<double, double> weight = z => Math.Pow(z, 0.25);
        double[] poles = [.. Dense.Across(new(-1000, -1e-10), 24).Skip(1)];
        var best = BestApproximation.OnAtoms(Problem.Create(f, 1e-7, 1).WithWeight(weight), poles);

        double[] grid = Dense.Grid(1e-7, 1);
        double[] errors = Dense.Errors(f, best.Expansion, grid, weight);
        double[] AtomsAt(int i) => Array.ConvertAll(poles, pole => weight(grid[i]) / (grid[i] - pole));
        Close.To(best.Error, Dense.LeastError(AtomsAt, errors, 0.99 * best.Error), 1e-3);
    }

    /// <summary>A negative constant would do better still, and must not end the search. The last pole alone is the best.</summary>
    [Fact]
    public void Positive_coefficients_are_not_given_up_for_a_fit_that_breaks_their_bounds()
    {
        var problem = Problem
            .Create(z => Math.Pow(z + 1e-12, -0.53) - Math.Pow(1e-6, -0.53), 0, 1)
            .WithWeight(z => Math.Pow(z, 0.25));
        double[] poles = [.. Dense.Across(new(-25, -2.5e-9), 4)];
        var best = BestApproximation.OnAtoms(problem.WithConstant(true).WithPositiveCoefficients(), poles);
        Close.To(BestApproximation.OnAtoms(problem.WithConstant(false), [poles[^1]]).Error, best.Error, 1e-6);
    }
}
