namespace RationalPure.Operators.Direct;

/// <summary>A matrix that fits a pencil's pattern: A + shift·M + W for a diagonal W, or M alone.</summary>
internal sealed record PencilSum(double Shift)
{
    public static PencilSum OfMass { get; } = new(Shift: 1) { HasMatrix = false };

    public bool HasMatrix { get; private init; } = true;

    /// <summary>W, in the caller's order of rows; null for 0.</summary>
    public double[]? Springs { get; init; }
}
