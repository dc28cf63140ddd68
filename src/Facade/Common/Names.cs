using System.Text.Json;
using RationalPure.Core;

namespace RationalPure;

/// <summary>The words that files and the command use for the library's own.</summary>
internal static class Names
{
    /// <summary><c>ImprovedOga</c> is <c>improved-oga</c>.</summary>
    public static string Of(Enum value) => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    public static T? Parse<T>(string? name)
        where T : struct, Enum
    {
        T[] values = Enum.GetValues<T>();
        int index = Array.FindIndex(values, value => Of(value) == name);
        return index < 0 ? null : values[index];
    }

    /// <summary>What one term's two numbers are called.</summary>
    public static (string Parameter, string Coefficient) OfTerm(AtomFamily dictionary) =>
        dictionary.Kind switch
        {
            AtomKind.Poles => ("pole", "residue"),
            AtomKind.Powers => ("exponent", "coefficient"),
            AtomKind.Exponentials => ("rate", "coefficient"),
            _ => ("parameter", "coefficient"),
        };
}
