using System.CommandLine;
using RationalPure.Cholesky;
using RationalPure.Core;

namespace RationalPure.Cli;

/// <summary><c>rationalpure apply</c>.</summary>
internal sealed class ApplyCommand : Command
{
    private static readonly string[] OtherFormats = [".gz", ".json", ".mat", ".npy", ".npz", ".svg", ".xlsx"];

    private readonly Terminal terminal;
    private readonly Argument<string?> formula = Inputs.Formula(ArgumentArity.ExactlyOne);
    private readonly Option<string?> matrix = Inputs.Word(
        "--matrix",
        "A.mtx",
        "The SPD matrix A, in Matrix Market form"
    );
    private readonly Option<string?> mass = Inputs.Word("--mass", "M.mtx", "An SPD mass matrix: compute f(inv(M) A) b");
    private readonly Option<string?> vector = Inputs.Word(
        "--vector",
        "FILE",
        "b, as plain text or Matrix Market [default: ones]"
    );
    private readonly Option<double?> tolerance = Inputs.Number(
        "--tol",
        "E",
        "The error, relative to the result [default: 1e-8]"
    );
    private readonly Option<bool> absolute = Inputs.Flag(
        "--absolute",
        "Take the error relative to b, for an f that vanishes"
    );
    private readonly Option<string?> solver = Inputs.Choice(
        "--solver",
        "For the shifted systems [default: cg]",
        "cg",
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
        "One number a line, or Matrix Market for a .mtx name"
    );

    public ApplyCommand(Terminal terminal)
        : base("apply", "Compute f(A)b for a sparse SPD matrix A.")
    {
        this.terminal = terminal;
        (matrix.Required, output.Required) = (true, true);
        Add(formula);
        Array.ForEach<Option>([matrix, mass, vector, tolerance, absolute, solver, spectrum, iterations, output], Add);
        SetAction(Run);
    }

    private int Run(ParseResult parsed)
    {
        var f = Formula.Parse(parsed.GetValue(formula)!);
        var options = OptionsFrom(parsed);
        string matrixPath = parsed.GetValue(matrix)!,
            outputPath = parsed.GetValue(output)!;
        string? massPath = parsed.GetValue(mass),
            vectorPath = parsed.GetValue(vector);
        Inputs.CheckOutput(output.Name, outputPath, [], matrixPath, massPath, vectorPath);

        if (outputPath == "-" || OtherFormats.Contains(Path.GetExtension(outputPath), StringComparer.OrdinalIgnoreCase))
        {
            throw new ArgumentException(
                $"--out '{outputPath}' would hold plain text: name a .txt or .mtx file, or /dev/stdout."
            );
        }

        terminal.Show("reading");
        var a = DataFile.ReadMatrix(matrixPath);
        options = massPath is null ? options : options.WithMass(DataFile.ReadMatrix(massPath));
        double[] b = vectorPath is null ? [.. Enumerable.Repeat(1.0, a.Size)] : DataFile.ReadVector(vectorPath);
        if (b.Length != a.Size)
        {
            throw new ArgumentException(
                $"The sizes disagree: {matrixPath} is {a.Size} × {a.Size}, but {vectorPath} has {b.Length} entries."
            );
        }

        terminal.Show("finding the spectrum and fitting");
        var function = MatrixFunction.Create(f, a, options);
        terminal.Show($"solving for {Format.Count(function.Fit.Poles.Count, "pole")}");
        var result = function.Apply(b);
        terminal.Uninterrupted(() => DataFile.WriteVector(outputPath, result.Vector));
        Report(result, options);
        return result.Status == ApplyStatus.Converged ? ExitCode.Done : ExitCode.ToleranceMissed;
    }

    private MatrixFunctionOptions OptionsFrom(ParseResult parsed)
    {
        var options = MatrixFunctionOptions.Default;
        options = parsed.GetValue(tolerance) is { } error ? options.WithTolerance(error) : options;
        options = parsed.GetValue(absolute) ? options.WithAbsoluteError() : options;
        options = parsed.GetValue(spectrum) is var (lower, upper) ? options.WithSpectrum(lower, upper) : options;
        options = parsed.GetValue(iterations) is { } limit ? options.WithMaxIterations(limit) : options;
        return parsed.GetValue(solver) == "cholesky" ? options.WithSolver(new CholeskySolver()) : options;
    }

    // All of it is a message: the result is the file, which may itself be standard output.
    private void Report(ApplyResult result, MatrixFunctionOptions options)
    {
        var fit = result.Fit;
        if (options.Spectrum is { } given && given != fit.Interval)
        {
            terminal.Say($"note: the spectrum reaches outside {given}, so the interval was widened.");
        }

        terminal.Say(
            $"{Names.Of(result.Status)}: interval [{Format.Short(fit.Interval.Lower)}, {Format.Short(fit.Interval.Upper)}], {Format.Count(fit.Poles.Count, "pole")}, "
                + $"{result.Iterations} iterations, estimated {Names.Of(fit.ErrorKind)} error {Format.Short(result.EstimatedError)}"
        );
        string? cause = result.Status switch
        {
            ApplyStatus.FitNotAccurate =>
                $"the best fit has error {Format.Short(fit.Error)}, and {FitReport.Explain(fit.Status)}"
                    + (fit.ErrorKind == ErrorKind.Relative ? "; where f spans many decades, --absolute asks less" : ""),
            ApplyStatus.SolveNotConverged when result.Iterations >= options.MaxIterations =>
                "the solves used up --max-iterations",
            ApplyStatus.SolveNotConverged =>
                $"rounding stopped the solves, whose errors the fit amplifies by {Format.Short(fit.Amplification)}",
            ApplyStatus.SpectrumNotCovered =>
                "the spectrum could not be found within --max-iterations; try --solver cholesky or --spectrum",
            _ => null,
        };
        if (cause is not null)
        {
            terminal.Say($"The tolerance {Format.Of(options.Tolerance)} was not reached: {cause}.");
        }
    }
}
