namespace RationalPure.Core;

/// <summary>A function whose distance from the target can be measured.</summary>
internal interface IApproximant
{
    double Evaluate(double z);

    void Evaluate(ReadOnlySpan<double> points, Span<double> results);
}
