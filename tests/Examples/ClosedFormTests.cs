namespace Examples;

public class ClosedFormTests
{
    /// <summary>
    /// Zolotarev's best relative error for z^−½ on [k², 1] is (1 − λ)/(1 + λ), for the modulus λ whose nome is
    /// q(k)^(1/order).
    /// </summary>
    [Theory]
    [InlineData(1e-6, 12, true)]
    [InlineData(1e-6, 8, false)]
    [InlineData(1e-2, 4, true)]
    [InlineData(1e-12, 25, false)]
    public void Zolotarev_s_error_is_reached_and_proved(double a, int poles, bool hasConstant)
    {
        int order = 2 * poles + (hasConstant ? 1 : 0);

        // By Landen's transformation that error is the modulus with nome q′^(2·order), where q′ belongs to √(1 − k²).
        double nome = Math.Exp(-2 * order * Math.PI * Agm(1, Math.Sqrt(a)) / Agm(1, Math.Sqrt(1 - a)));
        double best =
            4
            * Math.Sqrt(nome)
            * Enumerable
                .Range(1, 20)
                .Aggregate(1.0, (product, m) =>
                    product * Math.Pow((1 + Math.Pow(nome, 2 * m)) / (1 + Math.Pow(nome, 2 * m - 1)), 4)
                );

        var fit = Rational.Fit(
            z => 1 / Math.Sqrt(z),
            a,
            1,
            FitOptions.Default.WithRelativeError().WithConstant(hasConstant).WithMaxTerms(poles)
        );
        Assert.InRange(fit.Error, best, best * 1.0001);
        Assert.InRange(fit.LowerBound!.Value, best * 0.9999, best);
    }

    [Fact]
    public void Monomials_give_the_Chebyshev_error()
    {
        var monomials = AtomFamily.Custom("monomials", (power, z) => Math.Pow(z, power), 1, 5);
        var best = BestApproximation.OnAtoms(
            Problem.Create(z => Math.Pow(z, 6), 0, 1).WithDictionary(monomials).WithConstant(true),
            [1, 2, 3, 4, 5]
        );
        Close.To(Math.Pow(2, -11), best.Error, 1e-6);
    }

    [Fact]
    public void A_dictionary_that_is_not_a_Haar_system_is_solved_too()
    {
        // Hat functions with knots h apart miss z² by h²/8 at best, with all their cells tied.
        var hats = AtomFamily.Custom("hats", (knot, z) => Math.Max(0, 1 - 4 * Math.Abs(z - knot)), 0, 1);
        Close.To(
            1.0 / 128,
            BestApproximation
                .OnAtoms(Problem.Create(z => z * z, 0, 1).WithDictionary(hats), [0, 0.25, 0.5, 0.75, 1])
                .Error,
            1e-6
        );
    }

    [Fact]
    public void An_atom_that_is_repeated_gets_no_coefficient()
    {
        var best = BestApproximation.OnAtoms(Problem.Create(z => 3 / (z + 1), 0, 1), [-1, -1]);
        Close.To(3, best.Expansion.Coefficients[0], 1e-14);
        Assert.Equal(0, best.Expansion.Coefficients[1]);
    }

    private static double Agm(double x, double y) =>
        Math.Abs(x - y) < 1e-15 * x ? x : Agm((x + y) / 2, Math.Sqrt(x * y));
}
