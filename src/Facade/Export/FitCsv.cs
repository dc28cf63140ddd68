using RationalPure.Core;

namespace RationalPure.Export;

/// <summary>
/// An expansion as a rectangle of numbers. The header is a comment to NumPy and a first row to a spreadsheet.
/// </summary>
internal static class FitCsv
{
    public static string Write(Expansion expansion)
    {
        var (parameter, coefficient) = Names.OfTerm(expansion.Dictionary);

        // A constant alone still needs a row to stand in.
        var terms =
            expansion.Terms > 0
                ? expansion
                : expansion.WithIdleAtom(expansion.Dictionary.Range?.Lower ?? (expansion.Dictionary.IsPoles ? -1 : 1));
        var rows = terms.Parameters.Zip(terms.Coefficients, (p, c) =>
            $"{Format.Of(p)},{Format.Of(c)},{Format.Of(terms.Constant)}\n"
        );
        return $"# {parameter},{coefficient},constant\n{string.Concat(rows)}";
    }
}
