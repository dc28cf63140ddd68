namespace Properties;

public class RefinedLaws
{
    [Law(100)]
    public void It_is_no_worse_than_improved_OGA_or_WCGA_with_as_many_poles_in_the_same_range(FitCase c)
    {
        c = c.Plain;
        var range = c.OfPoles.Range;
        var refined = Fit(Method.Refined);
        Assert.All([Fit(Method.ImprovedOga), Fit(Method.Wcga)], greedy =>
            Close.AtMost(refined.Error, greedy.Error * (1 + 1e-6) + c.Rounding(greedy.Expansion))
        );

        FitResult Fit(Method method) =>
            Rational.Fit(
                c.F,
                c.A,
                c.B,
                c.Options(method).WithDictionary(AtomFamily.Poles.WithRange(range.Lower, range.Upper))
            );
    }

    [Law(12)]
    public void It_is_no_worse_than_they_are_on_noisy_samples(FitCase c)
    {
        c = c.Plain with { Terms = c.Plain.Terms + 6, PoleRange = PoleRange.Default };
        var (random, f) = (new Random(c.Shape), c.F);
        double[] points = [.. c.Grid.Distinct()];
        var samples = Samples.Create(points, points.Select(z => f(z) * (1 + 0.02 * random.NextDouble())));
        double[] errors =
        [
            .. new[] { Method.Refined, Method.ImprovedOga, Method.Wcga }.Select(method =>
                Rational.FitSamples(samples, c.OfPoles.Options(method)).Error
            ),
        ];
        Close.AtMost(errors[0], 1.01 * errors.Min());
    }

    [Law]
    public void An_inverse_power_is_within_one_percent_of_its_lower_bound_down_to_near_rounding_level(FitCase c)
    {
        const double NearRounding = 1e-12;
        c = c.Plain with
        {
            Family = Family.InversePower,
            Atoms = Atoms.Poles,
            PoleRange = PoleRange.Default,
            Terms = 30,
        };
        var (f, weight, states) = (c.F, c.Weight, c.States(Refined.Iterate));
        double size = c.Grid.Max(z => weight(z) * f(z));
        Assert.All(states.Skip(1).Where(state => state.Error > NearRounding * size), state =>
            Close.AtMost(state.Error, 1.01 * (state.LowerBound ?? 0))
        );
        Assert.True(states[^1].Terms == c.Terms || states[^1].Error < NearRounding * size, $"stopped at {states[^1]}");
    }

    [Law]
    public void A_fit_to_samples_reports_its_error_there_whatever_their_order(FitCase c)
    {
        c = c.Plain;
        double[] points = [.. c.Grid.Where((_, i) => i % 20 == 0)],
            shuffled = [.. points];
        new Random(c.Shape).Shuffle(shuffled);
        var fit = Rational.FitSamples(Samples.Create(shuffled, shuffled.Select(c.F)), c.Options(Method.Refined));
        double error = Dense.Errors(c.F, fit.Expansion, points, c.Weight).Max(Math.Abs),
            rounding = c.Rounding(fit.Expansion);
        Assert.InRange(fit.Error, error - rounding, error + rounding);
        Assert.Equal(fit, Rational.FitSamples(Samples.Create(points, points.Select(c.F)), c.Options(Method.Refined)));
    }
}
