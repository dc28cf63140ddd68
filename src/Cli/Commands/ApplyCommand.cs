using System.CommandLine;
using RationalPure.Cholesky;
using RationalPure.Core;
using RationalPure.Export;
using RationalPure.Operators;

namespace RationalPure.Cli;

/// <summary><c>rationalpure apply</c>.</summary>
internal sealed class ApplyCommand : Command
{
    private static readonly string[] OtherFormats = [".gz", ".json", ".mat", ".npz", ".svg", ".xlsx"];

    private readonly Terminal terminal;
    private readonly Argument<string[]> formulas = Inputs.Formulas();
    private readonly Option<string?> savedFit = Inputs.Word("--fit", "FILE.json", "A saved fit, in place of a formula");
    private readonly Option<string?> matrix = Inputs.Word(
        "--matrix",
        "A.mtx",
        "The symmetric matrix A: .mtx, .npz or .npy"
    );
    private readonly Option<string?> mass = Inputs.Word("--mass", "M.mtx", "An SPD mass matrix: compute f(inv(M) A) b");
    private readonly Option<string?> vector = Inputs.Word(
        "--vector",
        "FILE",
        "b, as text, Matrix Market or .npy [default: ones]"
    );
    private readonly Option<string?> vectors = Inputs.Word(
        "--vectors",
        "FILE",
        "A table with a column for each vector"
    );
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
        "The file is a graph's adjacency matrix W: use diag(W 1) - W"
    );
    private readonly Option<double?> tolerance = Inputs.Number(
        "--tol",
        "E",
        "The error, relative to the result [default: 1e-8]"
    );
    private readonly Option<bool> absolute = Inputs.Flag(
        "--absolute",
        "Take the error relative to b, not to the result"
    );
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
    private readonly Option<string?> output = Inputs.Word(
        "--out",
        "FILE",
        "A column for each result; or .mtx or .npy; - for standard output"
    );

    public ApplyCommand(Terminal terminal)
        : base("apply", "Compute f(A)b for a sparse symmetric matrix A, for each formula and each vector.")
    {
        this.terminal = terminal;
        (matrix.Required, output.Required) = (true, true);
        Add(formulas);
        Array.ForEach<Option>(
            [
                savedFit,
                matrix,
                laplacian,
                mass,
                vector,
                vectors,
                tolerance,
                absolute,
                dropNullSpace,
                nullSpace,
                indefinite,
                solver,
                spectrum,
                iterations,
                output,
            ],
            Add
        );
        SetAction(Run);
    }

    private int Run(ParseResult parsed)
    {
        var (functions, options) = (Formula.ParseAll(parsed.GetValue(formulas) ?? []), OptionsFrom(parsed));
        string matrixPath = parsed.GetValue(matrix)!,
            outputPath = parsed.GetValue(output)!;
        string? massPath = parsed.GetValue(mass),
            fitPath = parsed.GetValue(savedFit);
        Inputs.CheckOutput(
            output.Name,
            outputPath == "-" ? null : outputPath,
            [],
            matrixPath,
            massPath,
            fitPath,
            parsed.GetValue(vector),
            parsed.GetValue(vectors),
            parsed.GetValue(nullSpace)
        );
        string? fault =
            OtherFormats.Contains(Path.GetExtension(outputPath), StringComparer.OrdinalIgnoreCase)
                ? $"--out '{outputPath}' would hold plain text: name a .txt, .mtx or .npy file."
            : functions.Length == 0 == fitPath is null ? "Give a formula or --fit FILE.json, and not both."
            : parsed.GetValue(vector) is not null && parsed.GetValue(vectors) is not null
                ? "Give --vector or --vectors, not both."
            : null;
        if (fault is not null)
        {
            throw new ArgumentException(fault);
        }

        Formula.Doubts(parsed.GetValue(formulas) ?? []).ForEach(terminal.Say);
        terminal.Show("reading");
        var (fit, a) = (
            fitPath is null ? null : FitResult.Load(fitPath),
            parsed.GetValue(laplacian) ? DataFile.ReadLaplacian(matrixPath) : DataFile.ReadMatrix(matrixPath)
        );
        options = massPath is null ? options : options.WithMass(DataFile.ReadMatrix(massPath));
        if (parsed.GetValue(nullSpace) is { } nullPath)
        {
            options = options.WithNullSpace(Sized(DataFile.ReadVectors(nullPath), nullPath, "rows", parsed, a.Size));
        }

        var inputs = ReadVectors(parsed, a.Size);
        ApplyResult[] results = fit is null
            ? [.. MatrixFunctionFamily.Create(functions, a, options).ApplyAll(inputs).SelectMany(own => own)]
            : [.. MatrixFunction.FromFit(fit, a, options).ApplyAll(inputs)];
        terminal.Uninterrupted(() => Write(outputPath, Array.ConvertAll(results, result => result.Vector)));
        Report(results, inputs.Count, options);
        return results.All(result => result.Status == ApplyStatus.Converged) ? ExitCode.Done : ExitCode.ToleranceMissed;
    }

    private IReadOnlyList<double[]> ReadVectors(ParseResult parsed, int size)
    {
        if (parsed.GetValue(vectors) is { } many)
        {
            return Sized(DataFile.ReadVectors(many), many, "rows", parsed, size);
        }

        return parsed.GetValue(vector) is { } one
            ? Sized([DataFile.ReadVector(one)], one, "entries", parsed, size)
            :
            [
                [.. Enumerable.Repeat(1.0, size)],
            ];
    }

    private IReadOnlyList<double[]> Sized(
        IReadOnlyList<double[]> columns,
        string path,
        string counted,
        ParseResult parsed,
        int size
    ) =>
        columns[0].Length == size
            ? columns
            : throw new ArgumentException(
                $"The sizes disagree: {parsed.GetValue(matrix)} is {size} × {size}, but {path} has {columns[0].Length} {counted}."
            );

    private void Write(string path, double[][] columns)
    {
        if (path == "-")
        {
            terminal.Stream(writer => VectorText.Write(writer, columns, isMatrixMarket: false));
        }
        else
        {
            DataFile.WriteVectors(path, columns);
        }
    }

    private MatrixFunctionOptions OptionsFrom(ParseResult parsed)
    {
        var options = MatrixFunctionOptions.Default.WithProgress(terminal);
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

    // All of it is a message: the result is the file, which may itself be standard output.
    private void Report(ApplyResult[] results, int vectorCount, MatrixFunctionOptions options)
    {
        foreach (string note in results.SelectMany(result => result.Notes).Distinct())
        {
            terminal.Say($"note: {note}.");
        }

        foreach (var (index, ofFormula) in results.Chunk(vectorCount).Index())
        {
            var worst = ofFormula.MaxBy(result => (result.Status != ApplyStatus.Converged, result.EstimatedError))!;
            string which = results.Length > vectorCount ? $"formula {index + 1}: " : "";
            terminal.Say(
                $"{which}{Names.Of(worst.Status)}: interval [{Format.Short(worst.Interval.Lower)}, {Format.Short(worst.Interval.Upper)}], {worst.Route}, "
                    + $"{worst.Iterations} iterations, estimated {Names.Of(worst.ErrorKind)} error {Format.Short(worst.EstimatedError)}"
            );
            if (worst.Explanation is { } cause)
            {
                terminal.Say($"The tolerance {Format.Of(options.Tolerance)} was not reached: {cause}.");
            }
        }
    }
}
