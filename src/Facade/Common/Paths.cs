namespace RationalPure;

/// <summary>Paths as the operating system follows them. .NET takes <c>..</c> by its spelling, even after a symbolic link.</summary>
internal static class Paths
{
    // As many as Linux follows.
    private const int MaxLinks = 40;

    /// <summary>The file that a path names, through any symbolic links to it or to its folders.</summary>
    public static string Resolve(string path) => Resolve(Path.Combine(Environment.CurrentDirectory, path), MaxLinks);

    /// <summary>The path itself, unless it has a <c>..</c> that .NET could take wrongly.</summary>
    public static string ForOpening(string path) =>
        path.Contains("..", StringComparison.Ordinal) ? Resolve(path) : path;

    public static bool AreSameFile(string first, string second) =>
        string.Equals(
            Resolve(first),
            Resolve(second),
            OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase
        ) && File.Exists(Resolve(first));

    private static string Resolve(string path, int linksLeft)
    {
        // Windows itself takes .. by its spelling.
        path = OperatingSystem.IsWindows() ? Path.GetFullPath(path) : path;
        if (Path.GetDirectoryName(path) is not { } given)
        {
            return path;
        }

        string folder = Resolve(given, linksLeft),
            file = Path.GetFullPath(Path.Combine(folder, Path.GetFileName(path)));
        return new FileInfo(file).LinkTarget is not { } target ? file
            : linksLeft > 0 ? Resolve(Path.Combine(folder, target), linksLeft - 1)
            : throw new IOException($"The symbolic link '{file}' leads back to itself.");
    }
}
