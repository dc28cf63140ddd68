using System.CommandLine;

namespace RationalPure.Cli;

/// <summary><c>rationalpure apply</c>.</summary>
internal sealed class ApplyCommand : MatrixCommand
{
    private readonly Option<string?> vector = Inputs.Word(
        "--vector",
        "FILE",
        "b, as text, Matrix Market, .npy or .mat [default: ones]"
    );
    private readonly Option<string?> vectors = Inputs.Word(
        "--vectors",
        "FILE",
        "A table with a column for each vector"
    );
    private readonly Option<string?> output = Columns();

    public ApplyCommand(Terminal terminal)
        : base(
            "apply",
            "Compute f(A)b for a sparse symmetric matrix A, for each formula and each vector.",
            "Take the error relative to b, not to the result",
            terminal
        )
    {
        Array.ForEach([vector, vectors, output], Add);
        SetAction(Run);
    }

    private static Summary SummaryOf(ApplyResult[] ofFormula)
    {
        var worst = ofFormula.MaxBy(result => (result.Status != ApplyStatus.Converged, result.EstimatedError))!;
        string interval = worst.Interval.ToShortString();
        string work = $"interval {interval}, {worst.Route}, {worst.Iterations} iterations";
        return new(worst.Status, work, worst.ErrorKind, worst.EstimatedError, worst.Explanation);
    }

    private int Run(ParseResult parsed)
    {
        string path = parsed.GetValue(output)!;
        CheckOutput(parsed, path, parsed.GetValue(vector), parsed.GetValue(vectors));
        if (parsed.GetValue(vector) is not null && parsed.GetValue(vectors) is not null)
        {
            throw new ArgumentException("Give --vector or --vectors, not both.");
        }

        var job = Read(parsed);
        var inputs = ReadVectors(parsed, job);
        ApplyResult[] results = job.Fit is null
            ?
            [
                .. MatrixFunctionFamily
                    .Create(job.Functions, job.Matrix, job.Options)
                    .ApplyAll(inputs)
                    .SelectMany(own => own),
            ]
            : [.. MatrixFunction.FromFit(job.Fit, job.Matrix, job.Options).ApplyAll(inputs)];
        Write(path, Array.ConvertAll(results, result => result.Vector));
        Report(
            results.SelectMany(result => result.Notes),
            [.. results.Chunk(inputs.Count).Select(SummaryOf)],
            job.Options.Tolerance
        );
        return ExitCodeOf(results.Select(result => result.Status));
    }

    private IReadOnlyList<double[]> ReadVectors(ParseResult parsed, MatrixJob job)
    {
        if (parsed.GetValue(vectors) is { } many)
        {
            return job.Sized(DataFile.ReadVectors(many), many, "rows");
        }

        return parsed.GetValue(vector) is { } one
            ? job.Sized([DataFile.ReadVector(one)], one, "entries")
            : [Enumerable.Repeat(1.0, job.Matrix.Size).ToArray()];
    }
}
