using RationalPure;

namespace Benchmarks;

/// <summary>Seeded problems from a dozen families, with random shapes, scales, intervals, errors and degrees.</summary>
internal static class GeneratedCases
{
    public static FitCase Smooth(int seed)
    {
        var random = new Random(seed);
        double decades = Between(1, 14),
            b = Math.Pow(10, Between(-4, 10)),
            a = b * Math.Pow(10, -decades),
            k = Math.Pow(10, decades * Between(0, 1)) / b,
            p = Math.Round(Between(0.05, 0.95), 2),
            q = Math.Round(Between(-1, 1), 2);
        (string Formula, Func<double, double> F, bool MayBeRelative, bool MayStartAtZero) target = random.Next(
            12
        ) switch
        {
            0 => ($"z^-{p}", z => Math.Pow(z, -p), true, false),
            1 => ($"z^{p}", z => Math.Pow(z, p), true, true),
            2 => ($"1/(({k}*z)^{q}+({k}*z)^{p})", z => 1 / (Math.Pow(k * z, q) + Math.Pow(k * z, p)), true, false),
            3 => ($"exp(-({k}*z)^{p})", z => Math.Exp(-Math.Pow(k * z, p)), false, true),
            4 => ($"log(2+{k}*z)*z^-{p}", z => Math.Log(2 + k * z) * Math.Pow(z, -p), true, false),
            5 => ($"(1+{k}*z)^-{3 * p}", z => Math.Pow(1 + k * z, -3 * p), p < 0.4, true),
            6 => ($"tanh(sqrt({k}*z))/sqrt(z)", z => Math.Tanh(Math.Sqrt(k * z)) / Math.Sqrt(z), true, false),
            7 => ($"1/(1+({k}*z)^{1 + p})", z => 1 / (1 + Math.Pow(k * z, 1 + p)), false, true),
            8 => ($"log({k}*z)", z => Math.Log(k * z), false, false),
            9 => ($"atan(({k}*z)^{p})", z => Math.Atan(Math.Pow(k * z, p)), true, true),
            10 => ($"({k}*z)^{p}-({k}*z)^{q}", z => Math.Pow(k * z, p) - Math.Pow(k * z, q), false, false),
            _ => ($"1/cosh(sqrt({k}*z))", z => 1 / Math.Cosh(Math.Sqrt(k * z)), false, true),
        };
        bool isRelative = random.Next(2) == 0 && target.MayBeRelative;
        var options = FitOptions.Default.WithConstant(random.Next(4) > 0);
        return new(
            target.Formula,
            target.F,
            random.Next(4) == 0 && target.MayStartAtZero && !isRelative ? 0 : a,
            b,
            random.Next(4, 31),
            isRelative ? options.WithRelativeError() : options
        );

        double Between(double least, double most) => least + (most - least) * random.NextDouble();
    }

    /// <summary>A kink, a cusp, a steep front or an oscillation, to 30 terms: no method converges quickly on these.</summary>
    public static FitCase Rough(int seed)
    {
        var random = new Random(seed);
        double a = random.Next(3) == 0 ? 0 : Math.Pow(10, -random.Next(2, 13)),
            c = Math.Pow(Math.Max(a, 1e-3), random.NextDouble()),
            s = Math.Round(Math.Pow(10, 2.5 * random.NextDouble()), 1);
        (string Formula, Func<double, double> F) target = random.Next(5) switch
        {
            0 => ($"abs(z-{c})", z => Math.Abs(z - c)),
            1 => ($"abs(z-{c})^0.3", z => Math.Pow(Math.Abs(z - c), 0.3)),
            2 => ($"tanh({s}*(z/{c}-1))", z => Math.Tanh(s * (z / c - 1))),
            3 => ($"sin({s}*z)", z => Math.Sin(s * z)),
            _ => ($"exp(-{s}*(z/{c}-1)^2)", z => Math.Exp(-s * Math.Pow(z / c - 1, 2))),
        };
        return new(target.Formula, target.F, a, 1, 30, FitOptions.Default.WithConstant(random.Next(2) == 0));
    }
}
