using System.CommandLine;
using DarcyStokes.Reporting;
using DarcyStokes.Solving;

const int BadInput = 2,
    NotConverged = 3,
    FinestMesh = 128;
var maxN = new Option<int>("--max-n")
{
    Description = $"The finest mesh: a power of two from {Experiment.CoarsestMesh} to {FinestMesh}",
    DefaultValueFactory = _ => 64,
};
var output = new Option<string>("--out")
{
    Description = "The folder for iterations.csv and the plots",
    HelpName = "DIR",
    Required = true,
};
var command = new RootCommand("GMRES on a Darcy-Stokes problem, with exact and rational interface blocks.")
{
    maxN,
    output,
};
command.SetAction(parsed => Run(parsed.GetValue(maxN), parsed.GetRequiredValue(output)));
var arguments = command.Parse(args);
return arguments.Errors.Count > 0 ? Refuse(arguments.Errors[0].Message) : arguments.Invoke();

static int Run(int maxN, string folder)
{
    if (!int.IsPow2(maxN) || maxN is < Experiment.CoarsestMesh or > FinestMesh)
    {
        return Refuse($"--max-n must be a power of two from {Experiment.CoarsestMesh} to {FinestMesh}, but is {maxN}.");
    }

    try
    {
        Directory.CreateDirectory(folder.Length > 0 ? folder : throw new IOException("the name is empty."));
        var outcomes = Experiment.Run(maxN, Console.Error);
        Tables.Print(outcomes, Console.Out);
        Save("iterations.csv", Tables.Csv(outcomes));
        foreach (
            var kind in outcomes.Where(outcome => outcome.Kind != InterfaceBlock.Exact).GroupBy(outcome => outcome.Kind)
        )
        {
            Save($"poles-{kind.Key}.svg", PolePlot.Svg(kind.Key, [.. kind]));
        }

        return outcomes.All(outcome => outcome.Iterations is not null) ? 0 : NotConverged;
    }
    catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
    {
        return Refuse($"Cannot write to --out '{folder}': {fault.Message}");
    }

    void Save(string name, string text)
    {
        string path = Path.Combine(folder, name);
        File.WriteAllText(path + ".partial", text);
        File.Move(path + ".partial", path, overwrite: true);
    }
}

static int Refuse(string cause)
{
    Console.Error.WriteLine($"error: {cause}");
    return BadInput;
}
