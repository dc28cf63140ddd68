namespace Properties;

public class EveryMethodLaws
{
    [Law]
    public void The_lower_bound_never_exceeds_the_error_of_any_method(FitCase c)
    {
        FitResult[] fits = [.. Enum.GetValues<Method>().Select(c.OfPoles.Fit)];
        Assert.All(fits, bounding =>
            Assert.All(fits.Where(fit => fit.Poles.Count <= bounding.Poles.Count), fit =>
                Close.AtMost(bounding.LowerBound ?? 0, fit.Error)
            )
        );
    }

    [Law]
    public void A_step_leaves_its_input_unchanged_and_repeats_bit_for_bit_on_any_thread(FitCase c, Method method)
    {
        c = c.Plain;
        c = method == Method.Refined ? c.OfPoles : c;
        Func<Problem, FitState, FitState> step = method switch
        {
            Method.Oga => (p, s) => Oga.Step(p, s, AtomSearch.Swarm(c.Shape)),
            Method.ImprovedOga => (p, s) => ImprovedOga.Step(p, s),
            Method.Wcga => (p, s) => Wcga.Step(p, s),
            _ => Refined.Step,
        };
        var problem = c.Problem;
        FitState state = Climb(problem),
            twin = Climb(c.Problem);
        var results = Enumerable.Range(0, 3).AsParallel().Select(_ => step(problem, state)).ToArray();
        Assert.Equal(twin, state);
        Assert.All(results, result => Assert.Equal(step(c.Problem, twin), result));

        FitState Climb(Problem own) =>
            Enumerable.Range(1, c.Terms - 1).Aggregate(FitState.Start(own), (before, _) => step(own, before));
    }

    [Law]
    public void Scaling_f_scales_the_result(FitCase c, Method method, sbyte power)
    {
        c = c.Plain;
        var (absolute, factor, f) = (c with { WantedError = ErrorKind.Absolute }, Math.ScaleB(1, power), c.F);
        FitResult fit = absolute.Fit(method),
            scaled = Rational.Fit(z => factor * f(z), c.A, c.B, absolute.Options(method));
        Assert.Equal(fit.Expansion.Parameters, scaled.Expansion.Parameters);
        Assert.Equal(
            fit.Expansion.Coefficients.Select(coefficient => factor * coefficient),
            scaled.Expansion.Coefficients
        );
        Assert.Equal(factor * fit.Error, scaled.Error);
    }

    [Law]
    public void Scaling_z_scales_the_poles(FitCase c, Method method, sbyte power)
    {
        // A searched pole is found to about eight digits, so cases are kept away from ties and from rounding level.
        c = c.Plain with
        {
            Atoms = Atoms.Poles,
            PoleRange = PoleRange.Default,
            WantedError = ErrorKind.Absolute,
            Family = Family.InversePower,
            Terms = Math.Min(c.Plain.Terms, 1 + c.Decades),
        };
        var (factor, f) = (Math.Pow(1.3, power), c.F);
        FitResult fit = c.Fit(method),
            scaled = Rational.Fit(z => f(z / factor), factor * c.A, factor * c.B, c.Options(method));
        Close.To(fit.Error, scaled.Error, 1e-3);
        Assert.All(fit.Poles.Zip(scaled.Poles), pair =>
            Close.To(factor * (c.A - pair.First), factor * c.A - pair.Second, 1e-3)
        );
    }

    [Law]
    public void A_tolerance_gives_the_fewest_terms_that_reach_it(FitCase c, Method method)
    {
        c = c.Plain;
        var full = c.Fit(method);
        var fewest = Rational.Fit(c.F, c.A, c.B, c.Options(method).WithTolerance(full.Error + double.Epsilon));
        Assert.Equal(FitStatus.ToleranceReached, fewest.Status);
        Close.AtMost(fewest.Error, full.Error);
        Assert.All(fewest.History.SkipLast(1), step => Assert.True(step.Error > full.Error));
    }

    [Law]
    public void The_amplification_is_as_defined_and_within_its_cap(FitCase c, Method method, byte excess)
    {
        c = c.Plain;
        double cap = 1 + excess;
        var fit = Rational.Fit(c.F, c.A, c.B, c.Options(method).WithMaxAmplification(cap));
        Close.AtMost(fit.Amplification, cap);
        Close.To(
            Dense.Rounding(fit.Expansion, c.Grid) / (8 * Dense.Epsilon * c.Grid.Select(c.F).Max(Math.Abs)),
            fit.Amplification,
            2e-3
        );
    }

    [Law]
    public void A_span_evaluates_as_its_points_do(FitCase c, Method method, byte length)
    {
        c = c.Plain;
        var fit = c.Fit(method);
        double[] points = [.. c.Grid.Where((_, i) => i % 16 == 0).Take(length)],
            inPlace = [.. points];
        fit.Evaluate(inPlace, inPlace);
        Assert.Equal(points.Select(fit.Evaluate), inPlace);
    }

    [Law]
    public void Json_loses_nothing(FitCase c, Method method)
    {
        var fit = c.Fit(method);
        var read = FitResult.FromJson(fit.ToJson(), c.Dictionary);
        Assert.Equal(fit, read);
        Assert.Equal(fit.ToJson(), read.ToJson());
    }
}
