using System.Text.RegularExpressions;

namespace RationalPure.Import;

/// <summary>An input as the user names it: <c>FILE</c>, or <c>FILE:NAME</c> for one variable of a <c>.mat</c> file.</summary>
internal sealed partial record InputName(string Path, string? Variable)
{
    /// <summary>A colon parts the two only where the whole is no file and the first part is one.</summary>
    public static InputName Parse(string text)
    {
        var parts = FileAndVariable().Match(text);
        string path = parts.Groups[1].Value;
        return parts.Success && !Exists(text) && (path == "-" || Exists(path))
            ? new(path, parts.Groups[2].Value)
            : new(text, null);
    }

    private static bool Exists(string path) => File.Exists(Paths.ForOpening(path));

    // A single letter before the colon is a Windows drive.
    [GeneratedRegex(@"^(?![A-Za-z]:[^:]*$)(.+):([\w.]+)$")]
    private static partial Regex FileAndVariable();
}
