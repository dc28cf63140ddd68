using System.CommandLine;
using RationalPure.Core;
using RationalPure.Export;

namespace RationalPure.Cli;

/// <summary><c>rationalpure fit</c>.</summary>
internal sealed class FitCommand : Command
{
    private readonly Terminal terminal;
    private readonly Argument<string[]> formula = Inputs.Formulas();
    private readonly Option<Interval?> on = Inputs.Range("--on", "A B", "The interval, 0 <= A < B");
    private readonly Option<string?> samples = Inputs.Word(
        "--samples",
        "FILE",
        "Fit two columns, z and f(z), instead of a formula"
    );
    private readonly Option<int?> poles = Inputs.Whole(
        "--poles",
        "N",
        "Use at most N terms, up to 128 [default: 12, or 128 with --tol]"
    );
    private readonly Option<double?> tolerance = Inputs.Number(
        "--tol",
        "E",
        "Use the fewest terms that reach the error E"
    );
    private readonly Option<string?> method = Inputs.Choice(
        "--method",
        "The algorithm [default: refined]",
        "refined",
        "improved-oga",
        "oga",
        "wcga"
    );
    private readonly Option<bool> relative = Inputs.Flag("--relative", "Minimise |f - R| / |f|");
    private readonly Option<bool> constant = Inputs.Flag("--constant", "Add a constant term [default for refined]");
    private readonly Option<bool> noConstant = Inputs.Flag("--no-constant", "Leave it out [default for the others]");
    private readonly Option<Interval?> poleRange = Inputs.Range(
        "--pole-range",
        "L R",
        "Keep the poles in [L, R], L < R < 0"
    );
    private readonly Option<double?> amplification = Inputs.Number(
        "--max-amplification",
        "C",
        "Cap the cancellation between terms"
    );
    private readonly Option<string?> dictionary = Inputs.Choice(
        "--dictionary",
        "The atoms, 1/(z - p) or z^-eta [default: poles]",
        "poles",
        "powers"
    );
    private readonly Option<Interval?> innerProduct = Inputs.Range(
        "--l2-on",
        "A B",
        "Where OGA's inner product lives [default: --on]"
    );
    private readonly Option<string?> search = Inputs.Choice(
        "--search",
        "OGA's greedy step [default: scan]",
        "scan",
        "grid",
        "swarm"
    );
    private readonly Option<bool> json = Inputs.Flag("--json", "Print the fit as JSON instead of a table");
    private readonly Option<string?> output = Inputs.Word("--out", "FILE", "Save the fit as .json or .csv");
    private readonly Option<string?> plot = Inputs.Word(
        "--plot",
        "FILE.svg",
        "Draw the error, the history and the poles"
    );

    public FitCommand(Terminal terminal)
        : base("fit", "Approximate f on an interval by c0 + sum of c/(z - p), with every p negative.")
    {
        this.terminal = terminal;
        Add(formula);
        Array.ForEach<Option>(
            [
                on,
                samples,
                poles,
                tolerance,
                method,
                relative,
                constant,
                noConstant,
                poleRange,
                amplification,
                dictionary,
                innerProduct,
                search,
                json,
                output,
                plot,
            ],
            Add
        );
        SetAction(Run);
    }

    private int Run(ParseResult parsed)
    {
        var options = OptionsFrom(parsed);
        Formula.ParseAll(parsed.GetValue(formula) ?? []);
        string? text = parsed.GetValue(formula)?.SingleOrDefault(),
            file = parsed.GetValue(samples),
            outputPath = parsed.GetValue(output),
            plotPath = parsed.GetValue(plot);
        Inputs.CheckOutput(output.Name, outputPath, [".json", ".csv"], file);
        Inputs.CheckOutput(plot.Name, plotPath, [".svg"], file);
        terminal.Show("fitting");
        var fit = (text, parsed.GetValue(on), file) switch
        {
            (not null, var (a, b), null) => Rational.Fit(Formula.Parse(text), a, b, options, terminal),
            (null, null, not null) => Rational.FitSamples(DataFile.ReadSamples(file), options, terminal),
            (not null, null, null) => throw new ArgumentException("A formula needs its interval: add --on A B."),
            (null, _, null) => throw new ArgumentException("Give a formula with --on A B, or --samples FILE."),
            _ => throw new ArgumentException(
                "--samples gives both f and the interval: leave out the formula and --on."
            ),
        };

        string title = text ?? Path.GetFileName(file)!;
        terminal.Print(parsed.GetValue(json) ? fit.ToJson() : FitReport.Render(fit, title));
        if (outputPath is not null)
        {
            terminal.Uninterrupted(() => fit.Save(outputPath));
        }

        if (plotPath is not null)
        {
            string picture = fit.ToSvg(title);
            terminal.Uninterrupted(() => AtomicFile.Write(plotPath, picture));
        }

        if (
            options.Method is Method.Refined or Method.Wcga
            && (parsed.GetValue(innerProduct) is not null || parsed.GetValue(search) is not null)
        )
        {
            terminal.Say($"note: --l2-on and --search have no effect on {Names.Of(options.Method)}.");
        }

        if (fit.OptimalityGap > 0)
        {
            terminal.Say(
                $"note: the coefficients are not proved best; others could lower the error by up to {Format.Short(fit.OptimalityGap)}."
            );
        }

        if (options.Tolerance is { } wanted && fit.Status != FitStatus.ToleranceReached)
        {
            terminal.Say(
                $"The tolerance {Format.Of(wanted)} was not reached: the best error is {Format.Short(fit.Error)}, and {FitReport.Explain(fit.Status)}."
            );
            return ExitCode.ToleranceMissed;
        }

        return ExitCode.Done;
    }

    private FitOptions OptionsFrom(ParseResult parsed)
    {
        const long SwarmSeed = 1;
        bool hasConstant = parsed.GetValue(constant),
            lacksConstant = parsed.GetValue(noConstant);
        var options = FitOptions
            .Default.WithMethod(Names.Parse<Method>(parsed.GetValue(method)) ?? Method.Refined)
            .WithSearch(
                parsed.GetValue(search) switch
                {
                    "grid" => AtomSearch.Grid,
                    "swarm" => AtomSearch.Swarm(SwarmSeed),
                    _ => AtomSearch.Scan,
                }
            )
            .WithMaxAmplification(parsed.GetValue(amplification) ?? double.PositiveInfinity)
            .WithDictionary(
                (parsed.GetValue(dictionary), parsed.GetValue(poleRange)) switch
                {
                    (AtomFamily.PowersName, null) => AtomFamily.Powers,
                    (AtomFamily.PowersName, _) => throw new ArgumentException(
                        "--pole-range does not apply to --dictionary powers."
                    ),
                    (_, var (left, right)) => AtomFamily.Poles.WithRange(left, right),
                    _ => AtomFamily.Poles,
                }
            );
        options = parsed.GetValue(poles) is { } terms ? options.WithMaxTerms(terms) : options;
        options = parsed.GetValue(tolerance) is { } error ? options.WithTolerance(error) : options;
        options = parsed.GetValue(relative) ? options.WithRelativeError() : options;
        options = parsed.GetValue(innerProduct) is var (a, b) ? options.WithInnerProductOn(a, b) : options;
        return hasConstant && lacksConstant ? throw new ArgumentException("Give --constant or --no-constant, not both.")
            : hasConstant || lacksConstant ? options.WithConstant(hasConstant)
            : options;
    }
}
