namespace Properties;

/// <summary>
/// The paper's three theorems, and what keeps them from holding for an empty reason. Errors are measured on a fixed
/// grid, with none of the library's own machinery.
/// </summary>
public class Theorems
{
    // The grid misses the tip of a peak by less than this share of its height.
    private const double GridSlack = 1.003;

    // This many roundings above the error, arithmetic and not mathematics decides what a step can gain.
    private const double NearRounding = 1000;

    // The span of atoms with this condition number is known to four digits, which is within the grid's slack.
    private const double MostCondition = 1e12;

    /// <summary>‖f − φ*_n‖ ≤ ‖f − φ_n‖: improved OGA has OGA's atoms, and is no worse on them.</summary>
    [Law(40)]
    public void Theorem_1_improved_OGA_is_no_worse_than_OGA(FitCase c)
    {
        FitState[] plain = c.States(Method.Oga),
            improved = c.States(Method.ImprovedOga);
        Assert.True(
            improved.Length >= plain.Length || IsNearRounding(c, improved[^1]),
            $"{improved[^1]} is behind {plain[^1]}"
        );
        Assert.All(plain.Zip(improved), pair =>
        {
            Assert.Equal(pair.First.Expansion.Parameters, pair.Second.Expansion.Parameters);
            AssertNoWorse(c, pair.Second.Expansion, pair.First.Expansion);
        });
    }

    /// <summary>
    /// ‖f − φ_n‖ ≤ ‖f − φ_m‖ for n ≥ m, for improved OGA and for WCGA. A step only accepts a lower error, so the proof's
    /// claim is checked instead: each iterate is the best approximation on its atoms, and those errors do not rise.
    /// </summary>
    [Law(40)]
    public void Theorem_2_best_approximations_on_nested_atoms_have_errors_that_never_rise(FitCase c, bool isWcga)
    {
        var (states, problem) = (c.States(isWcga ? Method.Wcga : Method.ImprovedOga), c.Problem);
        var atoms = states[^1].Expansion.Parameters;
        Expansion[] best =
        [
            .. states.Select(state => BestApproximation.OnAtoms(problem, atoms.Take(state.Terms)).Expansion),
        ];
        for (int n = 1; n < states.Length; n++)
        {
            Assert.Equal(atoms.Take(n), states[n].Expansion.Parameters);
            AssertNoWorse(c, best[n], best[n - 1]);
            AssertNoWorse(c, states[n].Expansion, best[n]);
        }
    }

    /// <summary>Every pole is negative, so that each shifted system is positive definite.</summary>
    [Law]
    public void Theorem_3_every_pole_is_negative(FitCase c, Method method)
    {
        var range =
            method == Method.Refined && c.PoleRange == PoleRange.Default ? new(double.MinValue, 0) : c.OfPoles.Range;
        var poles = c.OfPoles.States(method)[^1].Expansion.Parameters;
        Assert.NotEmpty(poles);
        Assert.All(poles, pole => Assert.True(pole < 0 && range.Contains(pole), $"{pole} is outside {range}"));
    }

    /// <summary>Far above rounding a run takes every step that it is allowed, and any eight of them lower its error.</summary>
    [Law(80)]
    public void A_run_makes_progress_while_it_is_far_above_rounding(FitCase c, Method method)
    {
        const int Stretch = 8;

        // A confined dictionary can run out of atoms that doubles can tell apart.
        c = c.OfPoles with { PoleRange = PoleRange.Default };
        var states = c.States(method);
        Assert.True(states[^1].Terms == c.Terms || IsNearRounding(c, states[^1]), $"stopped at {states[^1]}");

        // OGA lowers the L² error alone, so it is the best error on its atoms that must fall.
        double[] errors =
        [
            .. states
                .TakeWhile(state => !IsNearRounding(c, state))
                .Select(state =>
                    c.Error(
                        method == Method.Oga
                            ? BestApproximation.OnAtoms(c.Problem, state.Expansion.Parameters).Expansion
                            : state.Expansion
                    )
                ),
        ];
        Assert.All(errors.Zip(errors.Skip(Stretch)), pair =>
            Assert.True(pair.Second < pair.First, $"no gain on {pair.First}")
        );
    }

    /// <summary>Chebyshev's criterion: in a Haar system, this is what makes an approximation the best.</summary>
    [Law(100)]
    public void The_error_of_a_best_approximation_alternates_once_more_than_it_has_terms(FitCase c)
    {
        // In doubles, atoms that underflow or are all nearly 1 over many decades are no longer Haar systems.
        c = c.Atoms == Atoms.Poles ? c : c with { Terms = c.Plain.Terms, IsFromZero = false };
        c = c.Atoms == Atoms.Exponentials ? c with { Decades = Math.Min(c.Decades, 3) } : c;
        var range = c.Atoms switch
        {
            Atoms.Exponentials => c.Range with { Upper = 10 / c.B },
            Atoms.Powers => c.Range with { Lower = 0.1 },
            _ => c.Range,
        };

        // Nor are atoms that are dependent to rounding. The criterion is silent there: coefficients that alternate less
        // can come as near to the best error as the best ones do, once those are rounded.
        double[] atoms = Enumerable
            .Range(1, c.Terms)
            .Reverse()
            .Select(count => Dense.Across(range, count + 1).Skip(1).ToArray())
            .First(own => own.Length == 1 || c.Condition(own) < MostCondition);
        var best = BestApproximation.OnAtoms(c.Problem, atoms);
        int terms = best.Expansion.Coefficients.Count(coefficient => coefficient != 0) + (c.HasConstant ? 1 : 0);
        double height = best.Error / GridSlack;
        if (IsNearRounding(c, best) || Dense.Alternations(c.Errors(best.Expansion), height) > terms)
        {
            return;
        }

        // Over many decades, the usual grid can step over a narrow peak.
        double[] grid = Dense.Grid(c.A, c.B, 10 * c.Grid.Length);
        double[] errors = Dense.Errors(c.F, best.Expansion, grid, c.Weight);

        // The criterion speaks of the exact minimiser. Levelling its last peak can gain less than a rounding, and the
        // other peaks must then prove alone that there is nothing to gain.
        Assert.True(
            Dense.Alternations(errors, height) > terms
                || Dense.LeastError(i => c.AtomsAt(grid[i], atoms), errors, height) >= height,
            $"{best} neither alternates {terms + 1} times nor is proved the best"
        );
    }

    /// <summary>Half of the cases have a low, narrow bump that only a fine mesh sees.</summary>
    [Law(100)]
    public void The_reported_error_is_the_true_one(FitCase c, Method method, bool hasBump)
    {
        var smooth = c.F;
        double centre = c.B * (0.3 + c.Shape / 200.0),
            width = 3e-4 * c.B,
            height = hasBump ? 0.003 * smooth(centre) : 0;
        var fit = Rational.Fit(F, c.A, c.B, c.Options(method));
        double[] grid = [.. c.Grid, .. Enumerable.Range(-300, 600).Select(i => centre + width * i / 100)];
        var weight = fit.ErrorKind == ErrorKind.Relative ? z => 1 / F(z) : c.Weight;
        double dense = Dense.Errors(F, fit.Expansion, grid, weight).Max(Math.Abs),
            rounding = c.Rounding(fit.Expansion);
        Assert.InRange(fit.Error, dense * (1 - 1e-7) - rounding / 8, dense * 1.001 + rounding);

        // Ten widths away the bump is below rounding, and its exponential would only cost time.
        double F(double z)
        {
            double distance = (z - centre) / width;
            return smooth(z) + (Math.Abs(distance) < 10 ? height * Math.Exp(-distance * distance) : 0);
        }
    }

    private static bool IsNearRounding(FitCase c, FitState state) =>
        c.Error(state.Expansion) <= NearRounding * c.Rounding(state.Expansion);

    private static void AssertNoWorse(FitCase c, Expansion better, Expansion other) =>
        Close.AtMost(c.Error(better), GridSlack * c.Error(other) + c.Rounding(better) + c.Rounding(other));
}
