namespace RationalPure.Operators;

/// <summary>Preconditioners that an operator makes itself, such as another library's multigrid.</summary>
internal interface IOwnPreconditioners
{
    /// <summary>What to tell the user.</summary>
    string Name { get; }

    /// <summary>Overwrites x with about (A + shift·M)⁻¹·b. Each shift is set up once, and kept by the operator.</summary>
    Action<double[], double[]> For(double shift);
}
