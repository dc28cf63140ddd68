namespace RationalPure.Import;

/// <summary>Opens every file that is read.</summary>
internal static class InputFile
{
    /// <summary>Opens the file, reads it with <paramref name="read"/>, and puts its name on any fault.</summary>
    public static T ReadText<T>(string path, Func<TextReader, T> read)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        if (!File.Exists(path))
        {
            throw new FileNotFoundException(
                Directory.Exists(path) ? $"'{path}' is a folder, not a file." : $"There is no file '{path}'.",
                path
            );
        }

        using var file = File.OpenRead(path);
        try
        {
            using var reader = TextDecoding.Open(file);
            return read(reader);
        }
        catch (Exception fault) when (fault is InvalidDataException or ArgumentException)
        {
            throw new InvalidDataException($"{path}: {Messages.WithoutArgumentName(fault)}", fault);
        }
    }
}
