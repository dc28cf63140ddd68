using System.Globalization;

namespace RationalPure.Core;

/// <summary>Numbers as text, the same in every culture.</summary>
internal static class Format
{
    /// <summary>The shortest text that reads back as the same double.</summary>
    public static string Of(double value) => value.ToString("R", CultureInfo.InvariantCulture).Replace('E', 'e');

    /// <summary>"1 pole", "2 poles".</summary>
    public static string Count(int count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>Four significant digits.</summary>
    public static string Short(double value) => value.ToString("0.000e+00", CultureInfo.InvariantCulture);
}
