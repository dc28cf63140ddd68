namespace RationalPure.Export;

/// <summary>
/// Writes beside the target and renames, so that a reader sees the old file or the new, never half of one.
/// </summary>
internal static class AtomicFile
{
    public static void Write(string path, string text) => Write(path, writer => writer.Write(text));

    public static void Write(string path, Action<TextWriter> write) => WriteBytes(path, stream =>
        {
            using var writer = new StreamWriter(stream, leaveOpen: true) { NewLine = "\n" };
            write(writer);
        });

    public static void WriteBytes(string path, Action<Stream> write)
    {
        using var stream = OpenStream(Path.GetFullPath(Paths.ForOpening(path)));
        if (stream is not null)
        {
            write(stream);
            return;
        }

        string target = Paths.Resolve(path);
        string partial = Path.Combine(Path.GetDirectoryName(target)!, $".{Path.GetRandomFileName()}.partial");
        try
        {
            // A rename would replace it without asking.
            if (IsReadOnly(target))
            {
                throw new UnauthorizedAccessException("It is read-only.");
            }

            using (var file = new FileStream(partial, FileMode.CreateNew, FileAccess.Write))
            {
                write(file);
                file.Flush(flushToDisk: true);
            }

            if (!OperatingSystem.IsWindows() && File.Exists(target))
            {
                File.SetUnixFileMode(partial, File.GetUnixFileMode(target));
            }

            File.Move(partial, target, overwrite: true);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            string message =
                $"Cannot write '{path}': {(fault is DirectoryNotFoundException ? "its folder does not exist." : fault.Message.Replace(partial, path, StringComparison.Ordinal))}";
            throw fault switch
            {
                DirectoryNotFoundException => new DirectoryNotFoundException(message, fault),
                IOException => new IOException(message, fault),
                _ => new UnauthorizedAccessException(message, fault),
            };
        }
        finally
        {
            if (File.Exists(partial))
            {
                File.Delete(partial);
            }
        }
    }

    public static bool IsReadOnly(string path) =>
        new FileInfo(Paths.Resolve(path)) is { Exists: true, IsReadOnly: true };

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
        if (!isDevice && new FileInfo(Paths.Resolve(path)) is not { Exists: true, Length: 0, IsReadOnly: false })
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
}
