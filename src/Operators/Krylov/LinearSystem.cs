namespace RationalPure.Operators.Krylov;

/// <summary>A symmetric system K·x = b as conjugate gradients see it.</summary>
/// <param name="Name">What to call it in a message.</param>
/// <param name="Space">Its vectors.</param>
/// <param name="ApplyAndDot">Writes K·x to its second argument, and returns x·K·x.</param>
/// <param name="Precondition">Overwrites its second argument with about K⁻¹ times its first; null for none.</param>
internal sealed record LinearSystem(
    string Name,
    VectorSpace Space,
    Func<double[], double[], double> ApplyAndDot,
    Action<double[], double[]>? Precondition
)
{
    /// <summary>Vectors to keep out of every residual and direction, if any. The right-hand side must be free of them.</summary>
    public NullSpace? Deflated { get; init; }

    /// <summary>Whether a preconditioner that is not positive definite only ends the iteration, and is not refused.</summary>
    public bool PreconditionerMayFail { get; init; }
}
