namespace RationalPure.Operators.Traces;

/// <summary>What is read off a symmetric S, such as f(M⁻¹A)·M⁻¹. A trace is held as a vector of one entry.</summary>
internal enum Quantity
{
    /// <summary>tr(S·M).</summary>
    Trace,

    /// <summary>The diagonal of S.</summary>
    Diagonal,
}
