namespace Properties;

/// <summary>The theorems again, for refinement with any dictionary, positive terms and shared atoms.</summary>
public class DictionaryLaws
{
    [Law(40)]
    public void Refinement_with_any_dictionary_never_rises_and_reports_its_true_error(FitCase c, bool isPositive)
    {
        c = c.Plain;
        FitState[] states =
        [
            .. Refined.Iterate(isPositive ? c.Problem.WithPositiveCoefficients() : c.Problem).Take(c.Terms + 1),
        ];
        Assert.All(states, state =>
            Assert.InRange(
                state.Error,
                c.Error(state.Expansion) * (1 - 1e-7) - c.Rounding(state.Expansion),
                1.003 * c.Error(state.Expansion) + c.Rounding(state.Expansion)
            )
        );
        Assert.All(states.Zip(states.Skip(1)), pair =>
            Close.AtMost(
                c.Error(pair.Second.Expansion),
                1.003 * c.Error(pair.First.Expansion) + c.Rounding(pair.Second.Expansion)
            )
        );
        Assert.All(states[^1].Expansion.Parameters, parameter =>
            Assert.True(c.Dictionary.Range?.Contains(parameter) ?? parameter < 0)
        );
        Assert.True(
            !isPositive
                || states[^1]
                    .Expansion.Coefficients.Append(states[^1].Expansion.Constant)
                    .All(coefficient => coefficient >= 0)
        );
    }

    /// <summary>z^−α is completely monotone, so its best exponential sums exist and have positive terms.</summary>
    [Law(30)]
    public void An_exponential_sum_for_an_inverse_power_alternates_as_the_best_must(FitCase c, bool isPositive)
    {
        c = c.Plain with
        {
            Family = Family.InversePower,
            WantedError = c.WantedError == ErrorKind.Weighted ? ErrorKind.Absolute : c.WantedError,
            Terms = Math.Min(c.Terms, 3 * c.Decades),
        };
        var options = c.Options(Method.Refined).WithDictionary(AtomFamily.Exponentials);
        var fit = Rational.Fit(c.F, c.A, c.B, isPositive ? options.WithPositiveCoefficients() : options);
        Assert.Equal(c.Terms, fit.Expansion.Parameters.Count(rate => rate > 0));
        Close.AtMost(
            2 * c.Terms + (c.HasConstant ? 2 : 1),
            Dense.Alternations(c.Errors(fit.Expansion), 0.98 * fit.Error - c.Rounding(fit.Expansion))
        );
    }

    /// <summary>The constrained optimum is the unconstrained one of some subset, so all subsets are tried.</summary>
    [Law(40)]
    public void The_best_positive_coefficients_beat_those_of_every_subset_that_has_positive_ones(FitCase c)
    {
        c = c.OfPoles with { PoleRange = PoleRange.Default };
        double[] poles = [.. Dense.Across(c.Range, 4)];
        var best = BestApproximation.OnAtoms(c.Problem.WithPositiveCoefficients(), poles).Expansion;
        var rivals =
            from subset in Enumerable.Range(0, c.HasConstant ? 32 : 16)
            let rival = BestApproximation
                .OnAtoms(c.Problem.WithConstant(subset >= 16), poles.Where((_, j) => (subset >> j) % 2 == 1))
                .Expansion
            where IsPositive(rival)
            select c.Error(rival);
        Assert.True(IsPositive(best));
        Close.AtMost(c.Error(best), 1.003 * rivals.Min() + c.Rounding(best));

        static bool IsPositive(Expansion expansion) =>
            expansion.Coefficients.Append(expansion.Constant).All(coefficient => coefficient >= 0);
    }

    [Law(20)]
    public void A_shared_fit_of_one_function_is_that_function_s_fit(FitCase c, Method method) =>
        Assert.Equal(
            c.Plain.Fit(method),
            Assert.Single(Rational.FitShared([c.Plain.F], c.Plain.A, c.B, c.Plain.Options(method)))
        );

    [Law(30)]
    public void Functions_on_shared_atoms_each_report_their_true_error(FitCase c)
    {
        FitCase[] cases = [c.Plain, c.Plain with { Family = Family.InversePower }];
        var fits = Rational.FitShared(cases.Select(own => own.F), cases[0].A, c.B, cases[0].Options(Method.Refined));
        Assert.Equal(fits[0].Poles, fits[1].Poles);
        Assert.All(cases.Zip(fits), pair =>
            Assert.InRange(
                pair.Second.Error,
                pair.First.Error(pair.Second.Expansion) * (1 - 1e-7) - pair.First.Rounding(pair.Second.Expansion),
                1.003 * pair.First.Error(pair.Second.Expansion) + pair.First.Rounding(pair.Second.Expansion)
            )
        );
    }
}
