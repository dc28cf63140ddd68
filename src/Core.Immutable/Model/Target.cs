namespace RationalPure.Core;

/// <summary>A point with f and the error's weight there, and the weighted error where one has been taken.</summary>
internal readonly record struct Node(double Z, double F, double W, double Error = 0);

/// <summary>
/// The function or the samples to approximate, with the weight of the error. Every value passes its checks.
/// </summary>
internal sealed record Target(Func<double, double>? Function, Samples? Samples)
{
    public ErrorKind ErrorKind { get; init; }

    public Func<double, double>? Weight { get; init; }

    /// <summary>The jumps that rounding makes in f, times the weight, where they are more than a few last bits.</summary>
    public double Noise { get; init; }

    public bool IsDiscrete => Function is null;

    /// <summary>
    /// Called every few milliseconds of work. It can only throw, as f can, which is how the facade abandons a step.
    /// </summary>
    public Action? Checkpoint { get; init; }

    public Node At(double z)
    {
        Checkpoint?.Invoke();
        return Weigh(z, Function!(z));
    }

    public Node Weigh(double z, double value)
    {
        if (!double.IsFinite(value))
        {
            const double JustAboveZero = 1e-12;
            string advice = z == 0 && !double.IsNaN(Function!(JustAboveZero)) ? ": start the interval above 0" : "";
            throw new ArgumentException(
                $"f is {(double.IsNaN(value) ? "NaN" : "infinite")} at z = {Format.Of(z)}{advice}."
            );
        }

        double weight = ErrorKind == ErrorKind.Relative ? 1 / Math.Abs(value) : Weight?.Invoke(z) ?? 1;
        return double.IsFinite(weight) && weight >= 0 ? new Node(z, value, weight)
            : ErrorKind == ErrorKind.Relative ? throw NoRelativeError($"vanishes at z = {Format.Of(z)}")
            : throw new ArgumentException(
                $"The weight is {Format.Of(weight)} at z = {Format.Of(z)}: it must be finite and not negative."
            );
    }

    public static ArgumentException NoRelativeError(string because) =>
        new Refusal(
            RefusalCause.RelativeErrorUndefined,
            $"Relative error is undefined, since f {because}",
            "use absolute error"
        ).ToException();
}
