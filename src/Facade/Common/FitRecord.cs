using RationalPure.Core;

namespace RationalPure;

/// <summary>All that is saved of a fit, as readers, writers and plots see it. <c>FitResult</c> explains each part.</summary>
internal sealed record FitRecord(Expansion Expansion, ValueList<FitStep> History)
{
    public const string FormatName = "rationalpure.fit";
    public const int FormatVersion = 1;
    public const string Given = "given";

    /// <summary>Null where the atoms were given.</summary>
    public required Method? Method { get; init; }

    public required Interval Interval { get; init; }

    public required bool IsFromSamples { get; init; }

    public required ErrorKind ErrorKind { get; init; }

    public required FitStatus Status { get; init; }

    public required double Error { get; init; }

    public required double? LowerBound { get; init; }

    public required double Amplification { get; init; }

    public string MethodName => Method is { } method ? Names.Of(method) : Given;

    public required double OptimalityGap { get; init; }
}
