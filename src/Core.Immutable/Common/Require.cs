using System.Runtime.CompilerServices;

namespace RationalPure.Core;

/// <summary>Argument checks whose messages name the argument and its value.</summary>
internal static class Require
{
    // Leaves room for poles sixteen decades beyond the interval.
    private const double LargestEnd = 1e150;
    private const double SmallestEnd = 1e-150;

    public static Interval Range(double lower, double upper, string what, string argument)
    {
        var range = new Interval(lower, upper);
        string? fault =
            !double.IsFinite(lower) || !double.IsFinite(upper) ? "is not finite"
            : lower == upper ? "is empty"
            : lower > upper ? "is reversed: give the lower end first"
            : null;
        return fault is null ? range : throw new ArgumentException($"The {what} {range} {fault}.", argument);
    }

    public static Interval Domain(double a, double b, string what, string argument)
    {
        var domain = Range(a, b, what, argument);
        string? fault =
            a < 0 ? "has a negative end: it must lie in z >= 0"
            : b > LargestEnd || (a > 0 ? a : b) < SmallestEnd
                ? "is out of range: an end other than 0 must lie between 1e-150 and 1e150"
            : null;
        return fault is null ? domain : throw new ArgumentException($"The {what} {domain} {fault}.", argument);
    }

    public static double Positive(
        double value,
        string what,
        [CallerArgumentExpression(nameof(value))] string argument = ""
    ) =>
        double.IsFinite(value) && value > 0
            ? value
            : throw new ArgumentOutOfRangeException(
                argument,
                $"The {what} must be positive and finite, but is {Format.Of(value)}."
            );

    public static int Between(
        int value,
        int least,
        int most,
        string what,
        [CallerArgumentExpression(nameof(value))] string argument = ""
    ) =>
        least <= value && value <= most
            ? value
            : throw new ArgumentOutOfRangeException(
                argument,
                $"The {what} must be between {least} and {most}, but is {Format.Of(value)}."
            );

    public static double[] Finite(
        IEnumerable<double> values,
        [CallerArgumentExpression(nameof(values))] string argument = ""
    )
    {
        ArgumentNullException.ThrowIfNull(values, argument);
        double[] copy = [.. values];
        int bad = Array.FindIndex(copy, value => !double.IsFinite(value));
        return bad < 0 ? copy : throw new ArgumentException($"{argument}[{bad}] is {Format.Of(copy[bad])}.", argument);
    }

    public static double AmplificationCap(double cap) =>
        cap >= 1
            ? cap
            : throw new ArgumentOutOfRangeException(
                nameof(cap),
                $"The amplification cap must be at least 1, but is {Format.Of(cap)}."
            );
}
