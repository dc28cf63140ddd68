using System.CommandLine.Parsing;
using RationalPure.Cli;

namespace Examples;

/// <summary>A folder with the files that the manual's commands name, in which the command runs.</summary>
internal sealed class Workspace : IDisposable
{
    public Workspace()
    {
        const string Banner = "%%MatrixMarket matrix array real symmetric\n2 2\n";
        Folder.Write("A.mtx", Banner + "10\n6\n10\n");
        Folder.Write("M.mtx", Banner + "4\n0\n4\n");
        Folder.Write("L.mtx", Banner + "2\n-2\n2\n");
        Folder.Write("W.mtx", Banner + "0\n2\n0\n");
        Folder.Write("edges.txt", "0 1\n");
        Folder.Write("two.txt", "1 1\n1 -1\n");
        Folder.Write("b.txt", "1\n-1\n");
        Folder.Write("data.csv", "z,f\n" + string.Concat(Enumerable.Range(1, 50).Select(i => $"{i * i},{i}\n")));
    }

    public Folder Folder { get; } = new();

    public Outcome Run(string commandLine)
    {
        using StringWriter output = new(),
            messages = new();
        using var terminal = new Terminal(output, messages);
        string[] arguments =
        [
            .. CommandLineParser
                .SplitCommandLine(commandLine)
                .Select(word =>
                    Path.GetExtension(word) is ".mtx" or ".txt" or ".csv" or ".json" or ".svg" ? Folder[word] : word
                ),
        ];
        return new Outcome(Tool.Run(arguments, terminal), output.ToString(), messages.ToString());
    }

    public void Dispose() => Folder.Dispose();

    public sealed record Outcome(int ExitCode, string Output, string Messages);
}
