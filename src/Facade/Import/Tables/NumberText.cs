using System.Globalization;

namespace RationalPure.Import;

/// <summary>
/// One number as people and programs spell it: a decimal point or comma, any dash for minus, E or D for the exponent.
/// </summary>
internal static class NumberText
{
    // The exact decimal form of a double has fewer digits.
    private const int MaxLength = 1100;

    /// <summary>NaN and infinities parse, so that a reader can name them rather than take them for a header.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, out double value)
    {
        value = 0;
        if (text.Length > MaxLength || text is [] or [',', ..] or [.., ','])
        {
            return false;
        }

        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value))
        {
            return true;
        }

        Span<char> plain = stackalloc char[text.Length];
        for (int i = 0; i < text.Length; i++)
        {
            plain[i] = text[i] switch
            {
                ',' => '.',
                'd' or 'D' => 'e',
                '\u2212' or '\u2010' or '\u2011' or '\u2012' or '\u2013' or '\uFF0D' => '-',
                var other => other,
            };
        }

        if (
            plain.TrimStart("+-") is "∞"
            || MemoryExtensions.Equals(plain.TrimStart("+-"), "inf", StringComparison.OrdinalIgnoreCase)
        )
        {
            value = double.PositiveInfinity;
            return true;
        }

        // Fortran drops the letter of a three-digit exponent.
        return plain is [.., >= '0' and <= '9', '+' or '-', _, _, _] && plain.Contains('.')
            ? double.TryParse(
                $"{plain[..^4]}e{plain[^4..]}",
                NumberStyles.Float,
                CultureInfo.InvariantCulture,
                out value
            )
            : double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out value);
    }

    public static double ParseFinite(ReadOnlySpan<char> text, LineSource lines) =>
        !TryParse(text, out double value) ? throw lines.Fault(NotANumber(text))
        : double.IsFinite(value) ? value
        : throw lines.Fault($"{Messages.Quote(text)} is not a finite number");

    /// <summary>Whether its comma or point could part thousands, as in 1,234.</summary>
    public static bool MayGroupThousands(ReadOnlySpan<char> text)
    {
        var digits = text[Math.Max(0, text.IndexOfAnyInRange('0', '9'))..];
        return digits.Length is >= 5 and <= 7
            && digits[0] != '0'
            && digits[^4] is ',' or '.'
            && !digits[^3..].ContainsAnyExceptInRange('0', '9');
    }

    /// <summary>Whether it starts as a number does, and so is more likely a slip than a heading.</summary>
    public static bool StartsLikeNumber(ReadOnlySpan<char> text) =>
        text.TrimStart("+-\u2212.") is [>= '0' and <= '9', ..];

    private static string NotANumber(ReadOnlySpan<char> text) =>
        text.IsEmpty ? "a value is missing"
        : StartsLikeNumber(text) && text.Count(',') + text.Count('.') > 1
            ? $"{Messages.Quote(text)} is not a number: save it without thousands separators"
        : $"{Messages.Quote(text)} is not a number";
}
