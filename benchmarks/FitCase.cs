using RationalPure;
using RationalPure.Core;

namespace Benchmarks;

/// <summary>A named fitting problem, with the number of poles that it is usually asked for.</summary>
public sealed record FitCase(string Name, Func<double, double> F, double A, double B, int Poles, FitOptions Options)
{
    public static FitCase Example1 { get; } = new("example-1", z => Math.Pow(z, -0.5), 1e-6, 1, 12, FitOptions.Default);

    public static FitCase Example2 { get; } =
        new("example-2", z => 1 / (0.1 * Math.Sqrt(z) + 1 / Math.Sqrt(z)), 1e-6, 1, 12, FitOptions.Default);

    public static FitCase Interface { get; } =
        new("interface", z => 1 / (1 / Math.Sqrt(z) + 100 * Math.Sqrt(z)), 1e-6, 1, 8, FitOptions.Default);

    public static FitCase Exponential { get; } = new("exp", z => Math.Exp(-z), 0, 100, 8, FitOptions.Default);

    /// <summary>Those where the best poles are not all negative.</summary>
    public static IEnumerable<FitCase> Hard =>
        [
            Example2,
            Example2 with
            {
                Name = "example-2-no-c0",
                Poles = 7,
                Options = FitOptions.Default.WithConstant(false),
            },
            Interface,
            Interface with
            {
                Name = "interface-relative",
                Options = FitOptions.Default.WithRelativeError(),
            },
            Exponential,
        ];

    public FitResult Fit(int poles) => Rational.Fit(F, A, B, Options.WithMaxTerms(poles));

    /// <summary>The arguments that make the command repeat this fit, where the name is its formula.</summary>
    public string Arguments =>
        $"\"{Name}\" --on {A} {B} --poles {Poles} {(Options.HasConstant ? "--constant" : "--no-constant")}{(Options.ErrorKind == ErrorKind.Relative ? " --relative" : "")}";

    public override string ToString() => Name;
}
