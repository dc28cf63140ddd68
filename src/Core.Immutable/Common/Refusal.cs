namespace RationalPure.Core;

/// <summary>The refusals whose way out a front end may want to put in its own terms.</summary>
internal enum RefusalCause
{
    RelativeErrorUndefined,
    NotFiniteOnNullSpace,
    FactorTooLarge,
    Indefinite,
    NullSpaceNotFound,
}

/// <summary>
/// Why an argument was refused, apart from the way out. It travels in a plain <see cref="ArgumentException"/>.
/// </summary>
/// <param name="Cause">What to switch on.</param>
/// <param name="Reason">What is wrong, without a full stop.</param>
/// <param name="Remedy">The way out for a caller of the library.</param>
internal sealed record Refusal(RefusalCause Cause, string Reason, string Remedy)
{
    private const string Key = "RationalPure.Refusal";

    public static Refusal? Of(Exception fault) => fault.Data[Key] as Refusal;

    /// <summary>The same fault after a sentence on where it arose, with its cause if it has one.</summary>
    public static ArgumentException Within(string context, ArgumentException fault) =>
        Of(fault) is { } refusal
            ? (refusal with { Reason = $"{context} {refusal.Reason}" }).ToException(fault)
            : new($"{context} {fault.Message}", fault);

    public ArgumentException ToException(Exception? inner = null) => new(ToString(), inner) { Data = { [Key] = this } };

    public override string ToString() => $"{Reason}: {Remedy}.";
}
