using RationalPure.Cli;

namespace Examples;

public class BadInputTests
{
    [Theory]
    [InlineData("z", 1, 1, "[1, 1] is empty")]
    [InlineData("z", 2, 1, "[2, 1] is reversed")]
    [InlineData("z", -1, 1, "negative end")]
    [InlineData("z", 0, double.PositiveInfinity, "not finite")]
    [InlineData("z", double.NaN, 1, "not finite")]
    [InlineData("z", 1, 1e200, "out of range")]
    [InlineData("z^-0.5", 0, 1, "infinite at z = 0: start the interval above 0")]
    [InlineData("sqrt(z-2)", 1, 3, "NaN at z = 1.")]
    [InlineData("1/(z-0.3)", 0, 1, "infinite at z = 0.3")]
    [InlineData("tan(z)", 1, 2, "infinite near z = 1.570796")]
    public void A_bad_interval_or_function_is_named(string formula, double a, double b, string cause) =>
        Refusal.Names(cause, () => Rational.Fit(Formula.Parse(formula), a, b, poles: 3));

    [Theory]
    [InlineData("cos(z)", "changes sign at z = 1.570796")]
    [InlineData("z - 1", "vanishes at z = 1:")]
    [InlineData("sin(z)^2", "vanishes near z = 3.141592")]
    public void Relative_error_is_refused_with_the_place(string formula, string cause) =>
        Refusal.Names(cause, () => Rational.Fit(Formula.Parse(formula), 1, 4, FitOptions.Default.WithRelativeError()));

    [Fact]
    public void Bad_options_are_named()
    {
        var options = FitOptions.Default;
        Refusal.Names("between 1 and 128, but is 129", () => Rational.Fit(Math.Sqrt, 0, 1, poles: 129));
        Refusal.Names("tolerance must be positive", () => options.WithTolerance(0));
        Refusal.Names("[-1, 0] is not negative", () => AtomFamily.Poles.WithRange(-1, 0));
        Refusal.Names("at least 1, but is 0.5", () => options.WithMaxAmplification(0.5));
        Refusal.Names("not positive", () => AtomFamily.Exponentials.WithRange(0, 1));
        Refusal.Names("start the interval above 0", () =>
            Rational.Fit(Math.Sqrt, 0, 2, options.WithDictionary(AtomFamily.Powers).WithMethod(Method.Wcga))
        );
        Refusal.Names("weight is -1 at z = 1", () => Rational.Fit(Math.Sqrt, 1, 2, options.WithWeight(z => -z)));
        Refusal.Names("weakness of step 1 is 2", () =>
            Rational.Fit(
                Math.Sqrt,
                1,
                2,
                options.WithMethod(Method.Wcga).WithWeakSearch(WeakSearch.Default.WithWeakness(_ => 2))
            )
        );
        Refusal.Names("pole 1 is not negative", () =>
            BestApproximation.OnAtoms(Problem.Create(Math.Sqrt, 2, 3), [-1, 1])
        );
    }

    [Fact]
    public void A_state_of_another_problem_is_refused()
    {
        var problem = Problem.Create(Math.Sqrt, 1, 9);
        var state = Refined.Step(problem, FitState.Start(problem));
        Refusal.Names("another problem", () => Refined.Step(problem.WithRelativeError(), state));
    }

    [Fact]
    public void Bad_samples_are_named()
    {
        Refusal.Names("index 1 has z = 2 and f = NaN", () => Samples.Create([1, 2], [1, double.NaN]));
        Refusal.Names("z = 2 has two values: 5 at index 0 and 6 at index 2", () =>
            Samples.Create([2, 1, 2], [5, 1, 6])
        );
        Refusal.Names("2 points but 1 values", () => Samples.Create([1, 2], [1]));
        Refusal.Names("two distinct points", () => Samples.Create([1, 1], [3, 3]));
    }
}
