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
        "Fit a table of z and f(z) instead of a formula; - is standard input"
    );
    private readonly Option<string[]> columns = new("--columns")
    {
        HelpName = "Z F",
        Description = "The columns of --samples, each a name or a number from 1",
        Arity = new(1, 2),
        AllowMultipleArgumentsPerToken = true,
    };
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
    private readonly Option<bool> positive = Inputs.Flag("--positive", "Allow no negative coefficient or constant");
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
        "The atoms: 1/(z - p), z^-eta or exp(-r z) [default: poles]",
        "poles",
        "powers",
        "exponentials"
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
    private readonly Option<string?> output = Inputs.Word(
        "--out",
        "FILE",
        "Save the fit as .json or .csv, several as FILE-1, FILE-2; - prints JSON"
    );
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
                columns,
                poles,
                tolerance,
                method,
                relative,
                positive,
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
        var (options, texts) = (OptionsFrom(parsed), parsed.GetValue(formula) ?? []);
        string? file = parsed.GetValue(samples),
            outputPath = parsed.GetValue(output),
            plotPath = parsed.GetValue(plot);
        if (parsed.GetValue(columns) is [_, ..] given && (given.Length != 2 || file is null))
        {
            throw new ArgumentException("--columns needs two columns, Z and F, and goes with --samples.");
        }

        var functions = file is null ? Formula.ParseAll(texts) : [];
        Formula.Doubts(texts).ForEach(terminal.Say);
        string[] outputPaths = Numbered(outputPath, texts.Length),
            plotPaths = Numbered(plotPath, texts.Length);
        Array.ForEach(outputPaths, path => Inputs.CheckOutput(output.Name, path, [".json", ".csv"], file));
        Array.ForEach(plotPath == "-" ? [plotPath] : plotPaths, path =>
            Inputs.CheckOutput(plot.Name, path, [".svg"], file)
        );
        terminal.Show("fitting");
        var fits = (functions, parsed.GetValue(on), file) switch
        {
            (not [], var (a, b), null) => Rational.FitShared(functions, a, b, options, terminal),
            (_, null, not null) when texts is [] =>
            [
                Rational.FitSamples(ReadSamples(file, parsed.GetValue(columns)), options, terminal),
            ],
            (not [], null, null) => throw new ArgumentException("A formula needs its interval: add --on A B."),
            ([], _, null) => throw new ArgumentException("Give a formula with --on A B, or --samples FILE."),
            _ => throw new ArgumentException(
                "--samples gives both f and the interval: leave out the formula and --on."
            ),
        };

        string[] titles = texts.Length > 0 ? texts : [Path.GetFileName(file)!];
        terminal.Print(
            !parsed.GetValue(json) && outputPath != "-" ? string.Join("\n\n", fits.Zip(titles, FitReport.Render))
            : fits is [var only] ? only.ToJson()
            : $"[\n{string.Join(",\n", fits.Select(fit => fit.ToJson()))}\n]"
        );
        foreach (var (fit, path) in fits.Zip(outputPaths))
        {
            terminal.Uninterrupted(() => fit.Save(path));
        }

        foreach (var (fit, title, path) in fits.Zip(titles, plotPaths))
        {
            string picture = fit.ToSvg(title);
            terminal.Uninterrupted(() => AtomicFile.Write(path, picture));
        }

        if (
            options.Method is Method.Refined or Method.Wcga
            && (parsed.GetValue(innerProduct) is not null || parsed.GetValue(search) is not null)
        )
        {
            terminal.Say($"note: --l2-on and --search have no effect on {Names.Of(options.Method)}.");
        }

        return Conclude(fits, options);
    }

    /// <summary>Several fits go to fit-1.json, fit-2.json and so on, so that each file is an ordinary one.</summary>
    private static string[] Numbered(string? path, int count) =>
        path is null or "-" ? []
        : count <= 1 || path.Length == 0 ? [path]
        :
        [
            .. Enumerable
                .Range(1, count)
                .Select(k => $"{Path.ChangeExtension(path, null)}-{k}{Path.GetExtension(path)}"),
        ];

    private Samples ReadSamples(string path, string[]? chosen)
    {
        var (read, source) = DataFile.ReadSamplesAndSource(path, chosen is [var z, var f] ? (z, f) : null);
        terminal.Say($"read {source}.");
        terminal.Show("fitting");
        return read;
    }

    private int Conclude(IReadOnlyList<FitResult> fits, FitOptions options)
    {
        if (fits.Max(fit => fit.OptimalityGap) is var gap && gap > fits.Max(fit => fit.Error) / 1000)
        {
            terminal.Say(
                $"note: the coefficients are not proved best; others could lower the error by up to {Format.Short(gap)}."
            );
        }

        if (options.Tolerance is not { } wanted || fits[0].Status == FitStatus.ToleranceReached)
        {
            return ExitCode.Done;
        }

        terminal.Say(
            $"The tolerance {Format.Of(wanted)} was not reached: the best error is {Format.Short(fits.Max(fit => fit.Error))}, and {FitReport.Explain(fits[0].Status)}."
        );
        return ExitCode.ToleranceMissed;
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
                    (AtomFamily.ExponentialsName, null) => AtomFamily.Exponentials,
                    (not (null or AtomFamily.PolesName) and var other, _) => throw new ArgumentException(
                        $"--pole-range does not apply to --dictionary {other}."
                    ),
                    (_, var (left, right)) => AtomFamily.Poles.WithRange(left, right),
                    _ => AtomFamily.Poles,
                }
            );
        options = parsed.GetValue(poles) is { } terms ? options.WithMaxTerms(terms) : options;
        options = parsed.GetValue(tolerance) is { } error ? options.WithTolerance(error) : options;
        options = parsed.GetValue(relative) ? options.WithRelativeError() : options;
        options = parsed.GetValue(positive) ? options.WithPositiveCoefficients() : options;
        options = parsed.GetValue(innerProduct) is var (a, b) ? options.WithInnerProductOn(a, b) : options;
        return hasConstant && lacksConstant ? throw new ArgumentException("Give --constant or --no-constant, not both.")
            : hasConstant || lacksConstant ? options.WithConstant(hasConstant)
            : options;
    }
}
