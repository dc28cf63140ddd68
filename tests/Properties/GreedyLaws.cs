using MathNet.Numerics.Integration;

namespace Properties;

public class GreedyLaws
{
    [Law]
    public void The_residual_of_OGA_is_orthogonal_to_its_atoms(FitCase c)
    {
        c = c.Plain;
        var expansion = c.States(problem => Oga.Iterate(problem))[^1].Expansion;
        var (residual, dictionary) = (Residual(c, expansion), c.Dictionary);
        double allowed = 1e-6 * Norm(c, residual) + c.Rounding(expansion) * Math.Sqrt(c.B);
        Assert.All(expansion.Parameters, parameter =>
            Close.AtMost(Correlation(c, residual, z => dictionary.Evaluate(parameter, z)), allowed)
        );
    }

    [Law]
    public void The_L2_error_of_OGA_never_rises(FitCase c)
    {
        c = c.Plain;
        var states = c.States(problem => Oga.Iterate(problem));
        Assert.All(states.Zip(states.Skip(1)), pair =>
            Close.AtMost(
                Norm(c, Residual(c, pair.Second.Expansion)),
                Norm(c, Residual(c, pair.First.Expansion)) * (1 + 1e-9)
                    + c.Rounding(pair.Second.Expansion) * Math.Sqrt(c.B)
            )
        );
    }

    [Law(30)]
    public void No_atom_correlates_better_than_the_one_that_OGA_chooses(FitCase c)
    {
        c = c.Plain;
        var state = (c with { Terms = Math.Min(c.Terms, 3) }).States(problem => Oga.Iterate(problem))[^1];
        var (residual, dictionary) = (Residual(c, state.Expansion), c.Dictionary);
        double chosen = Oga.ChooseAtom(c.Problem, state) is { } atom
            ? Correlation(c, residual, z => dictionary.Evaluate(atom, z))
            : 0;
        Assert.All(Dense.Across(c.Range, 40), other =>
            Close.AtMost(
                Correlation(c, residual, z => dictionary.Evaluate(other, z)),
                chosen * (1 + 1e-6) + c.Rounding(state.Expansion) * Math.Sqrt(c.B)
            )
        );
    }

    [Law]
    public void Each_WCGA_atom_meets_the_weak_greedy_inequality_at_a_point_of_largest_error(FitCase c, byte decay)
    {
        c = c.Plain;
        var search = WeakSearch.Default.WithWeakness(k => Math.Pow(k, -decay / 255.0)).WithDivisions(10 + decay);
        var (states, dictionary) = (c.States(problem => Wcga.Iterate(problem, search)), c.Dictionary);
        Assert.All(states.Zip(states.Skip(1)), pair =>
        {
            double height = 0.999 * pair.First.Error - c.Rounding(pair.First.Expansion),
                atom = pair.Second.History[^1].Parameter;
            var largest = c
                .Grid.Zip(c.Errors(pair.First.Expansion))
                .Where(point => Math.Abs(point.Second) >= height)
                .Select(point => point.First);
            Assert.Contains(largest, z =>
                dictionary.Evaluate(atom, z)
                >= 0.99
                    * search.Weakness(pair.Second.Terms)
                    * Dense.Across(c.Range, 2).Max(other => dictionary.Evaluate(other, z))
            );
        });
    }

    private static Func<double, double> Residual(FitCase c, Expansion expansion)
    {
        var f = c.F;
        return z => f(z) - expansion.Evaluate(z);
    }

    private static double Correlation(FitCase c, Func<double, double> residual, Func<double, double> atom) =>
        Math.Abs(Inner(c, residual, atom)) / Norm(c, atom);

    private static double Norm(FitCase c, Func<double, double> u) => Math.Sqrt(Inner(c, u, u));

    private static double Inner(FitCase c, Func<double, double> u, Func<double, double> v)
    {
        var (ends, weight) = (Dense.Across(new(c.A, c.B), 6 * c.Decades).ToArray(), c.Weight);
        return ends.Zip(ends.Skip(1), (left, right) =>
                GaussLegendreRule.Integrate(z => Math.Pow(weight(z), 2) * u(z) * v(z), left, right, 12)
            )
            .Sum();
    }
}
