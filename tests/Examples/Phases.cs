using RationalPure.Operators;

namespace Examples;

/// <summary>Records the phase of each report.</summary>
internal sealed class Phases(Action<string>? listener = null) : IProgress<SolveProgress>
{
    public List<string> Seen { get; } = [];

    public void Report(SolveProgress value)
    {
        lock (Seen)
        {
            Seen.Add(value.Phase);
        }

        listener?.Invoke(value.Phase);
    }
}
