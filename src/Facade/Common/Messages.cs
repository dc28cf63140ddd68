namespace RationalPure;

/// <summary>Pieces of error messages.</summary>
internal static class Messages
{
    /// <summary>The message without the runtime's "(Parameter 'x')", for readers who called no method.</summary>
    public static string WithoutArgumentName(Exception fault) =>
        fault is ArgumentException { ParamName: { } name }
            ? fault.Message.Replace(new ArgumentException("", name).Message, "", StringComparison.Ordinal)
            : fault.Message;

    /// <summary>A user's text in quotes, cut short and with nothing that a terminal would act on.</summary>
    public static string Quote(ReadOnlySpan<char> text)
    {
        const int Longest = 40;
        string shown = string.Concat(
            text[..Math.Min(text.Length, Longest)].ToArray().Select(letter => char.IsControl(letter) ? ' ' : letter)
        );
        return $"'{shown}{(text.Length > Longest ? "…" : "")}'";
    }
}
