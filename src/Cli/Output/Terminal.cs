using System.Diagnostics;
using System.Runtime.InteropServices;
using RationalPure.Core;
using RationalPure.Operators;

namespace RationalPure.Cli;

/// <summary>
/// The command's streams: results, messages, a progress line for long work, and what Ctrl-C may interrupt.
/// </summary>
internal sealed class Terminal(TextWriter output, TextWriter messages)
    : IProgress<FitStep>,
        IProgress<SolveProgress>,
        IDisposable
{
    // Work shorter than this ends before anyone would read a progress line.
    private const int QuietMilliseconds = 400;
    private const int TickMilliseconds = 200;

    private readonly Lock gate = new();
    private readonly List<IDisposable> watchers = [];
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private string? activity;
    private int shownLength;
    private int interrupts;

    public TextWriter Output => output;

    public TextWriter Messages => messages;

    public static Terminal OfProcess()
    {
        var terminal = new Terminal(Console.Out, Console.Error);
        terminal.watchers.Add(PosixSignalRegistration.Create(PosixSignal.SIGINT, terminal.Interrupt));
        terminal.watchers.Add(PosixSignalRegistration.Create(PosixSignal.SIGTERM, terminal.Interrupt));
        if (!Console.IsErrorRedirected)
        {
            terminal.watchers.Add(new Timer(_ => terminal.Tick(), null, QuietMilliseconds, TickMilliseconds));
        }

        return terminal;
    }

    /// <summary>Names the work in hand, for the progress line.</summary>
    public void Show(string work) => Volatile.Write(ref activity, work);

    public void Report(FitStep value) => Show($"fitting: {value.Terms} terms, error {Format.Short(value.Error)}");

    public void Report(SolveProgress value) =>
        Show(
            value.Iteration == 0
                ? value.Phase
                : $"{value.Phase}: iteration {value.Iteration}, residual {Format.Short(value.Residual)}"
        );

    /// <summary>Writes a long result, which the console would otherwise flush line by line.</summary>
    public void Stream(Action<TextWriter> write)
    {
        using var buffered =
            output == Console.Out ? new StreamWriter(Console.OpenStandardOutput()) { NewLine = "\n" } : null;
        write(buffered ?? output);
    }

    public void Print(string result) => Uninterrupted(() => output.WriteLine(result));

    public void Say(string message) => Uninterrupted(() => messages.WriteLine(message.ReplaceLineEndings(" ")));

    /// <summary>Ends the progress line, and holds Ctrl-C back until <paramref name="write"/> is done.</summary>
    public void Uninterrupted(Action write)
    {
        lock (gate)
        {
            Erase();
            write();
        }
    }

    public void Dispose() => watchers.ForEach(watcher => watcher.Dispose());

    private void Tick()
    {
        lock (gate)
        {
            if (activity is { } work)
            {
                string line = $"{work} ({clock.ElapsedMilliseconds / 1000} s)".PadRight(shownLength);
                messages.Write($"\r{line}");
                shownLength = line.Length;
            }
        }
    }

    private void Erase()
    {
        messages.Write(shownLength > 0 ? $"\r{new string(' ', shownLength)}\r" : "");
        (activity, shownLength) = (null, 0);
    }

    // The signal ends the process when this returns. The gate stays shut, so that no write can start before then.
    private void Interrupt(PosixSignalContext context)
    {
        // A write to a pipe that no one reads never ends, so a second signal does not wait.
        if (Interlocked.Increment(ref interrupts) > 1)
        {
            return;
        }

        gate.Enter();
        Erase();
        messages.WriteLine("Interrupted.");
    }
}
