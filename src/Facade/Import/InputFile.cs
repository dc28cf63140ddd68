using System.Text;

namespace RationalPure.Import;

/// <summary>Opens every file that is read, and tells its format by its first bytes.</summary>
internal static class InputFile
{
    private static readonly (int Offset, string Mark, string Name, string WayOut)[] Foreign =
    [
        (0, "MATLAB ", "a MATLAB .mat file", "save it as Matrix Market or text, as with mmwrite or writematrix"),
        (1, "HDF\r\n", "an HDF5 file", "save it as Matrix Market, .npy or text"),
        (4, "1AY&SY", "compressed with bzip2", "unpack it with bunzip2, or use gzip"),
        (1, "7zXZ\0", "compressed with xz", "unpack it with unxz, or use gzip"),
        (0, "(\u00B5/\u00FD", "compressed with zstd", "unpack it with unzstd, or use gzip"),
        (0, "7z\u00BC\u00AF", "a 7z archive", "extract the file from it"),
        (257, "ustar", "a tar archive", "extract the file from it with tar -xf"),
        (0, "\u00D0\u00CF\u0011\u00E0", "an Excel workbook", "save it as CSV"),
    ];

    public static T ReadText<T>(string path, Func<TextReader, T> read) => Read(path, read, null, null);

    /// <summary>Reads the file, or for <c>-</c> standard input, by the function for its format, and puts its name on any fault.</summary>
    public static T Read<T>(
        string path,
        Func<TextReader, T> ofText,
        Func<NumPyArray, T>? ofArray,
        Func<Stream, T>? ofZip
    )
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        using var file = Open(path);
        try
        {
            var (head, stream) = ForwardStream.Peek(file);
            (head, stream) = head is [0x1F, 0x8B, ..] ? ForwardStream.Peek(Unpacking.Gzip(stream)) : (head, stream);
            string start = Encoding.Latin1.GetString(head);
            if (Array.Find(Foreign, format => Has(format.Offset, format.Mark)) is (_, not null, var name, var wayOut))
            {
                throw new InvalidDataException($"This is {name}: {wayOut}.");
            }

            return Has(0, NumPyArray.Magic)
                    ? (ofArray ?? throw new InvalidDataException("This is a NumPy array, where text is needed."))(
                        NumPyArray.Read(stream)
                    )
                : Has(0, "PK\u0003\u0004") ? (ofZip ?? throw NumPyMatrix.OtherZip())(stream)
                : ofText(new StreamReader(stream, EncodingOf(head), detectEncodingFromByteOrderMarks: true, 1 << 16));

            bool Has(int offset, string mark) => start.Length > offset && start.AsSpan(offset).StartsWith(mark);
        }
        catch (Exception fault) when (fault is InvalidDataException or ArgumentException)
        {
            throw new InvalidDataException(
                $"{(path == "-" ? "standard input" : path)}: {Messages.WithoutArgumentName(fault)}",
                fault
            );
        }
    }

    // A spreadsheet that still has the file open holds it for writing.
    private static Stream Open(string path) =>
        Paths.ForOpening(path) is var place && File.Exists(place)
            ? new FileStream(place, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete)
        : path == "-" ? Console.OpenStandardInput()
        : throw new FileNotFoundException(
            Directory.Exists(path) ? $"'{path}' is a folder, not a file." : $"There is no file '{path}'.",
            path
        );

    /// <summary>Without a byte-order mark, UTF-16 shows as a zero in every other byte. Digits are the same in every 8-bit code page.</summary>
    private static Encoding EncodingOf(byte[] head)
    {
        int evenZeros = head.Where((value, i) => i % 2 == 0 && value == 0).Count(),
            oddZeros = head.Count((byte)0) - evenZeros;
        return oddZeros > head.Length / 4 ? Encoding.Unicode
            : evenZeros > head.Length / 4 ? Encoding.BigEndianUnicode
            : Encoding.UTF8;
    }
}
