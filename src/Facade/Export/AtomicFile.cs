namespace RationalPure.Export;

/// <summary>
/// Writes beside the target and renames, so that a reader sees the old file or the new, never half of one.
/// </summary>
internal static class AtomicFile
{
    // As many as Linux follows.
    private const int MaxLinks = 40;

    public static void Write(string path, string text) => Write(path, writer => writer.Write(text));

    public static void Write(string path, Action<TextWriter> write)
    {
        using var stream = OpenStream(Path.GetFullPath(path));
        if (stream is not null)
        {
            Fill(stream, write);
            return;
        }

        string target = Resolve(path);
        string partial = Path.Combine(Path.GetDirectoryName(target)!, $".{Path.GetRandomFileName()}.partial");
        try
        {
            using (var file = new FileStream(partial, FileMode.CreateNew, FileAccess.Write))
            {
                Fill(file, write);
                file.Flush(flushToDisk: true);
            }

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

    /// <summary>The file that a path names, through any symbolic links to it or to its folders.</summary>
    public static string Resolve(string path) => Resolve(Path.GetFullPath(path), MaxLinks);

    private static string Resolve(string path, int linksLeft)
    {
        if (Path.GetDirectoryName(path) is not { } given)
        {
            return path;
        }

        string folder = Resolve(given, linksLeft),
            file = Path.Combine(folder, Path.GetFileName(path));
        return new FileInfo(file).LinkTarget is not { } target ? file
            : linksLeft > 0 ? Resolve(Path.GetFullPath(target, folder), linksLeft - 1)
            : throw new IOException($"The symbolic link '{file}' leads back to itself.");
    }

    /// <summary>Opens a device or a pipe, which a rename would replace. Null for an ordinary file.</summary>
    private static Stream? OpenStream(string path)
    {
        // Opened anew by name, a redirected stream would be written from its start, over what it holds.
        switch (path)
        {
            case "/dev/stdout" or "/dev/fd/1" or "/proc/self/fd/1":
                return Console.OpenStandardOutput();
            case "/dev/stderr" or "/dev/fd/2" or "/proc/self/fd/2":
                return Console.OpenStandardError();
        }

        bool isDevice = Path.GetDirectoryName(path) is "/dev" or "/dev/fd" or "/proc/self/fd";
        if (!isDevice && new FileInfo(Resolve(path)) is not { Exists: true, Length: 0 })
        {
            return null;
        }

        var stream = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        if (!stream.CanSeek)
        {
            return stream;
        }

        if (isDevice)
        {
            stream.Seek(0, SeekOrigin.End);
            return stream;
        }

        stream.Dispose();
        return null;
    }

    private static void Fill(Stream stream, Action<TextWriter> write)
    {
        using var writer = new StreamWriter(stream, leaveOpen: true) { NewLine = "\n" };
        write(writer);
    }
}
