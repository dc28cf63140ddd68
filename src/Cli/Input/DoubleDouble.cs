namespace RationalPure.Cli;

/// <summary>A number as the sum of two doubles: about 32 digits. Where a result is not finite, it is that of plain doubles.</summary>
internal readonly record struct DoubleDouble(double High, double Low = 0)
{
    private static readonly DoubleDouble Ln2 = new(0.6931471805599453, 2.3190468138462996e-17);

    public static implicit operator DoubleDouble(double value) => new(value);

    public static DoubleDouble operator -(DoubleDouble x) => new(-x.High, -x.Low);

    public static DoubleDouble operator +(DoubleDouble x, DoubleDouble y)
    {
        DoubleDouble high = Sum(x.High, y.High),
            low = Sum(x.Low, y.Low),
            total = Sum(high.High, high.Low + low.High);
        return Sum(total.High, total.Low + low.Low);
    }

    public static DoubleDouble operator -(DoubleDouble x, DoubleDouble y) => x + -y;

    public static DoubleDouble operator *(DoubleDouble x, DoubleDouble y)
    {
        double product = x.High * y.High;
        return double.IsFinite(product)
            ? Sum(product, Math.FusedMultiplyAdd(x.High, y.High, -product) + x.High * y.Low + x.Low * y.High)
            : product;
    }

    public static DoubleDouble operator /(DoubleDouble x, DoubleDouble y)
    {
        double quotient = x.High / y.High;
        return double.IsNormal(quotient) ? Sum(quotient, (x - y * quotient).High / y.High) : quotient;
    }

    public static DoubleDouble Sqrt(DoubleDouble x) =>
        Math.Sqrt(x.High) is var root && double.IsNormal(root)
            ? Sum(root, (x - (DoubleDouble)root * root).High / (2 * root))
            : root;

    public static DoubleDouble Exp(DoubleDouble x)
    {
        const double Range = 700;
        double doublings = Math.Round(x.High / Ln2.High);
        return Math.Abs(x.High) < Range
            ? (1 + ExpM1(x - Ln2 * doublings)) * Math.ScaleB(1, (int)doublings)
            : Math.Exp(x.High);
    }

    public static DoubleDouble ExpM1(DoubleDouble x) => Math.Abs(x.High) < 0.5 ? Series(x, x, 1, 1) : Exp(x) - 1;

    public static DoubleDouble Log(DoubleDouble x) =>
        Math.Log(x.High) is var guess && Math.Abs(guess) < 0.3 ? Log1P(x - 1)
        : Math.Abs(guess) < 600 ? guess + (x * Exp(-guess) - 1)
        : guess;

    /// <summary>One step of Newton's method on expm1, from Kahan's formula.</summary>
    public static DoubleDouble Log1P(DoubleDouble x)
    {
        double sum = 1 + x.High,
            guess = sum == 1 ? x.High : Math.Log(sum) * x.High / (sum - 1);
        return Math.Abs(x.High) < 0.5 ? guess + (x - ExpM1(guess)) / sum : Log(1 + x);
    }

    public static DoubleDouble Pow(DoubleDouble x, DoubleDouble y) =>
        Math.Pow(x.High, y.High) is var power
        && double.IsNormal(power)
        && double.IsNormal(x.High)
        && double.IsFinite(y.High)
            ? Exp(y * Log(Abs(x))) * Math.Sign(power)
            : power;

    public static DoubleDouble Abs(DoubleDouble x) => x.High < 0 ? -x : x;

    public static DoubleDouble Sin(DoubleDouble x) =>
        Math.Abs(x.High) < 1 ? Series(x, -x * x, 1, 2) : Sum(Math.Sin(x.High), x.Low * Math.Cos(x.High));

    public static DoubleDouble Cos(DoubleDouble x) =>
        Math.Abs(x.High) < 1 ? Series(1, -x * x, 0, 2) : Sum(Math.Cos(x.High), -x.Low * Math.Sin(x.High));

    public static DoubleDouble Sinh(DoubleDouble x) => (ExpM1(x) - ExpM1(-x)) / 2;

    public static DoubleDouble Cosh(DoubleDouble x) => (Exp(x) + Exp(-x)) / 2;

    public static DoubleDouble Tanh(DoubleDouble x) =>
        ExpM1(-2 * Abs(x)) is var fall && x.High < 0 ? fall / (2 + fall) : -fall / (2 + fall);

    /// <summary>A Taylor series from the term of one power on, each term the last times a factor over the next factorial's part.</summary>
    private static DoubleDouble Series(DoubleDouble term, DoubleDouble factor, int power, int stride)
    {
        var sum = term;
        while (Math.Abs(term.High) > 1e-34 * Math.Abs(sum.High) || power <= 1)
        {
            power += stride;
            term = term * factor / (stride == 1 ? power : power * (power - 1));
            sum += term;
        }

        return sum;
    }

    /// <summary>Knuth's sum, with its rounding error.</summary>
    private static DoubleDouble Sum(double x, double y)
    {
        double sum = x + y,
            absorbed = sum - x;
        return new(sum, double.IsFinite(sum) ? x - (sum - absorbed) + (y - absorbed) : 0);
    }
}
