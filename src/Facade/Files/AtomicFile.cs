namespace RationalPure.Files;

/// <summary>
/// Writes beside the target and renames, so that a reader sees the old file or the new, never half of one.
/// </summary>
internal static class AtomicFile
{
    public static void Write(string path, string text) => Write(path, writer => writer.Write(text));

    public static void Write(string path, Action<TextWriter> write)
    {
        string target = Path.GetFullPath(path);
        if (IsStream(target))
        {
            Fill(target, FileMode.Open, write);
            return;
        }

        target = Resolve(target);
        string partial = Path.Combine(Path.GetDirectoryName(target)!, $".{Path.GetRandomFileName()}.partial");
        try
        {
            Fill(partial, FileMode.CreateNew, write);
            if (!OperatingSystem.IsWindows() && File.Exists(target))
            {
                File.SetUnixFileMode(partial, File.GetUnixFileMode(target));
            }

            File.Move(partial, target, overwrite: true);
        }
        catch (DirectoryNotFoundException fault)
        {
            throw new DirectoryNotFoundException($"Cannot write '{path}': its folder does not exist.", fault);
        }
        finally
        {
            if (File.Exists(partial))
            {
                File.Delete(partial);
            }
        }
    }

    /// <summary>The file that a path names, through any symbolic link.</summary>
    public static string Resolve(string path) =>
        new FileInfo(path) is { LinkTarget: not null } link
            ? link.ResolveLinkTarget(returnFinalTarget: true)!.FullName
            : Path.GetFullPath(path);

    // Renaming over /dev/stdout or /dev/null would replace the device itself.
    private static bool IsStream(string path) => Path.GetDirectoryName(path) is "/dev" or "/dev/fd" or "/proc/self/fd";

    private static void Fill(string path, FileMode mode, Action<TextWriter> write)
    {
        using var stream = new FileStream(path, mode, FileAccess.Write, FileShare.ReadWrite);
        using var writer = new StreamWriter(stream) { NewLine = "\n" };
        write(writer);
        writer.Flush();
        stream.Flush(flushToDisk: mode == FileMode.CreateNew);
    }
}
