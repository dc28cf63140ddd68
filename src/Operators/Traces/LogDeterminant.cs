namespace RationalPure.Operators.Traces;

/// <summary>A log-determinant, and how far rounding may have moved it.</summary>
internal sealed record LogDeterminant(double Value, double Error);
