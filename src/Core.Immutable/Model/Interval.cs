namespace RationalPure.Core;

/// <summary>The closed interval from <paramref name="Lower"/> to <paramref name="Upper"/>.</summary>
/// <param name="Lower">The left end.</param>
/// <param name="Upper">The right end.</param>
public readonly record struct Interval(double Lower, double Upper)
{
    /// <summary>Whether <paramref name="value"/> lies in the interval, ends included.</summary>
    public bool Contains(double value) => Lower <= value && value <= Upper;

    /// <summary>The interval as <c>[lower, upper]</c>, in any culture.</summary>
    public override string ToString() => $"[{Format.Of(Lower)}, {Format.Of(Upper)}]";

    internal double Width => Upper - Lower;

    internal double Clamp(double value) => Math.Clamp(value, Lower, Upper);
}
