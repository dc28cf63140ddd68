using System.CommandLine;
using RationalPure.Cholesky;
using RationalPure.Core;
using RationalPure.Export;
using RationalPure.Import;
using RationalPure.Operators;

namespace RationalPure.Cli;

/// <summary>What the commands on a function of a matrix share: their options, their files and their messages.</summary>
internal abstract class MatrixCommand : Command
{
    private static readonly string[] OtherFormats = [".gz", ".json", ".mat", ".npz", ".svg", ".xlsx"];

    private readonly Argument<string[]> formulas = Inputs.Formulas();
    private readonly Option<string?> savedFit = Inputs.Word("--fit", "FILE.json", "A saved fit, in place of a formula");
    private readonly Option<string?> matrix = Inputs.Word(
        "--matrix",
        "FILE",
        "The symmetric matrix A: Matrix Market, triplets, an edge list, .npz, .npy, or .mat as FILE or FILE:NAME"
    );
    private readonly Option<string?> mass = Inputs.Word("--mass", "FILE", "An SPD mass matrix: take f of inv(M) A");
    private readonly Option<bool> dropNullSpace = Inputs.Flag(
        "--drop-null-space",
        "Take f as 0 on the null space, as a pseudo-inverse does"
    );
    private readonly Option<string?> nullSpace = Inputs.Word(
        "--null-space",
        "FILE",
        "A column for each null vector [default: found where f needs them]"
    );
    private readonly Option<bool> indefinite = Inputs.Flag("--indefinite", "The matrix may have negative eigenvalues");
    private readonly Option<bool> laplacian = Inputs.Flag(
        "--laplacian",
        "The file is a graph, as edges or an adjacency matrix W: use D - W, where D holds the degrees"
    );
    private readonly Option<bool> normalised = Inputs.Flag("--normalised", "With --laplacian: use I - D^-1/2 W D^-1/2");
    private readonly Option<double?> tolerance = Inputs.Number(
        "--tol",
        "E",
        "The error, relative to the result [default: 1e-8]"
    );
    private readonly Option<bool> absolute;
    private readonly Option<string?> solver = Inputs.Choice(
        "--solver",
        "For the shifted systems [default: auto]",
        "auto",
        "cg",
        "multigrid",
        "cholesky"
    );
    private readonly Option<Interval?> spectrum = Inputs.Range(
        "--spectrum",
        "LO HI",
        "An interval that holds the eigenvalues [default: estimated]"
    );
    private readonly Option<int?> iterations = Inputs.Whole(
        "--max-iterations",
        "N",
        "Give up on a solve after N iterations [default: 100000]"
    );

    protected MatrixCommand(string name, string description, string meaningOfAbsolute, Terminal terminal)
        : base(name, description)
    {
        Terminal = terminal;
        absolute = Inputs.Flag("--absolute", meaningOfAbsolute);
        matrix.Required = true;
        normalised.Aliases.Add("--normalized");
        Add(formulas);
        Array.ForEach<Option>(
            [
                savedFit,
                matrix,
                laplacian,
                normalised,
                mass,
                tolerance,
                absolute,
                dropNullSpace,
                nullSpace,
                indefinite,
                solver,
                spectrum,
                iterations,
            ],
            Add
        );
    }

    protected Terminal Terminal { get; }

    /// <summary>The required <c>--out</c> of a command whose results are vectors.</summary>
    protected static Option<string?> Columns()
    {
        var output = Inputs.Word("--out", "FILE", "A column for each result; or .mtx or .npy; - for standard output");
        output.Required = true;
        return output;
    }

    protected static int ExitCodeOf(IEnumerable<ApplyStatus> statuses) =>
        statuses.All(status => status == ApplyStatus.Converged) ? ExitCode.Done : ExitCode.ToleranceMissed;

    /// <summary>Refuses, before any work is done, a file that vectors cannot be written to.</summary>
    protected void CheckOutput(ParseResult parsed, string path, params string?[] furtherInputs)
    {
        string?[] inputs = Array.ConvertAll([matrix, mass, savedFit, nullSpace], parsed.GetValue);
        Inputs.CheckOutput("--out", path == "-" ? null : path, [], [.. inputs, .. furtherInputs]);
        if (OtherFormats.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase))
        {
            throw new ArgumentException($"--out '{path}' would hold plain text: name a .txt, .mtx or .npy file.");
        }
    }

    protected MatrixJob Read(ParseResult parsed)
    {
        string[] texts = parsed.GetValue(formulas) ?? [];
        var functions = Formula.ParseAll(texts);
        var options = OptionsFrom(parsed);
        string? fitPath = parsed.GetValue(savedFit);
        if (functions.Length == 0 == fitPath is null)
        {
            throw new ArgumentException("Give a formula or --fit FILE.json, and not both.");
        }

        if (fitPath is not null && options.AllowsIndefinite)
        {
            throw new ArgumentException("A saved fit holds only for z ≥ 0: with --indefinite, give the formula.");
        }

        var role = RoleFrom(parsed);
        Formula.Doubts(texts).ForEach(Terminal.Say);
        string path = parsed.GetValue(matrix)!;
        var fit = fitPath is null ? null : FitResult.Load(fitPath);
        var a = ReadMatrix(path, role);
        options = parsed.GetValue(mass) is { } massPath
            ? options.WithMass(ReadMatrix(massPath, MatrixRole.Plain))
            : options;
        var job = new MatrixJob(functions, fit, a, path) { Options = options };
        return parsed.GetValue(nullSpace) is { } nullPath
            ? job with
            {
                Options = options.WithNullSpace(job.Sized(DataFile.ReadVectors(nullPath), nullPath, "rows")),
            }
            : job;
    }

    protected void Write(string path, double[][] columns) =>
        Terminal.Uninterrupted(() =>
        {
            if (path == "-")
            {
                Terminal.Stream(writer => VectorText.Write(writer, columns, isMatrixMarket: false));
            }
            else
            {
                DataFile.WriteVectors(path, columns);
            }
        });

    /// <summary>All of it is a message, since the results may go to standard output.</summary>
    /// <param name="notes">How the input was taken.</param>
    /// <param name="summaries">One for each formula.</param>
    /// <param name="tolerance">The error that was asked for.</param>
    protected void Report(IEnumerable<string> notes, Summary[] summaries, double tolerance)
    {
        foreach (string note in notes.Distinct())
        {
            Terminal.Say($"note: {note}.");
        }

        foreach (var (index, summary) in summaries.Index())
        {
            string which = summaries.Length > 1 ? $"formula {index + 1}: " : "";
            Terminal.Say(
                $"{which}{Names.Of(summary.Status)}: {summary.Work}, estimated {Names.Of(summary.ErrorKind)} error {Format.Short(summary.Error)}"
            );
            if (summary.Explanation is { } cause)
            {
                Terminal.Say($"The tolerance {Format.Of(tolerance)} was not reached: {cause}.");
            }
        }
    }

    private CsrMatrix ReadMatrix(string path, MatrixRole role)
    {
        Terminal.Show("reading");
        var (stored, source) = MatrixFile.Read(path, role);
        Terminal.Say($"read {InputFile.Describe(path)} as {source}.");
        return stored;
    }

    private MatrixRole RoleFrom(ParseResult parsed) =>
        (parsed.GetValue(laplacian), parsed.GetValue(normalised)) switch
        {
            (true, true) => MatrixRole.NormalisedLaplacian,
            (true, false) => MatrixRole.Laplacian,
            (false, true) => throw new ArgumentException("--normalised is for graphs: add --laplacian."),
            _ => MatrixRole.Plain,
        };

    private MatrixFunctionOptions OptionsFrom(ParseResult parsed)
    {
        var options = MatrixFunctionOptions.Default.WithProgress(Terminal);
        options = parsed.GetValue(tolerance) is { } error ? options.WithTolerance(error) : options;
        options = parsed.GetValue(absolute) ? options.WithAbsoluteError() : options;
        options = parsed.GetValue(dropNullSpace) ? options.WithNullSpaceDropped() : options;
        options = parsed.GetValue(indefinite) ? options.WithIndefiniteAllowed() : options;
        options = parsed.GetValue(spectrum) is var (lower, upper) ? options.WithSpectrum(lower, upper) : options;
        options = parsed.GetValue(iterations) is { } limit ? options.WithMaxIterations(limit) : options;
        return parsed.GetValue(solver) switch
        {
            "cg" => options.WithSolver(new CgSolver()),
            "multigrid" => options.WithSolver(new MultigridSolver()),
            "cholesky" => options.WithSolver(new CholeskySolver()),
            _ => options,
        };
    }

    protected sealed record Summary(
        ApplyStatus Status,
        string Work,
        ErrorKind ErrorKind,
        double Error,
        string? Explanation
    );
}
