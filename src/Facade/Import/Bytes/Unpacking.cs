using System.IO.Compression;

namespace RationalPure.Import;

/// <summary>Reads compressed data whole or not at all, and within a limit.</summary>
internal static class Unpacking
{
    // Tables of numbers shrink some tenfold. Only a file that is both this large and this repetitive is refused.
    private const long FreeBytes = 128 << 20;
    private const int MostExpansion = 200;

    private static ReadOnlySpan<byte> Marker => "whole"u8;

    public static void RequireModest(long packed, long unpacked, string wayOut)
    {
        if (unpacked > FreeBytes && unpacked / MostExpansion > packed)
        {
            throw new InvalidDataException(
                $"The file expands past the limit of {FreeBytes >> 20} MB and {MostExpansion} times its size: {wayOut}."
            );
        }
    }

    /// <summary>
    /// The decompressor lets a truncated stream end early. So a gzip member of our own follows the input, and comes out
    /// right only if the input ended where a member does.
    /// </summary>
    public static Stream Gzip(Stream packed)
    {
        var ending = new MemoryStream();
        using (var writer = new GZipStream(ending, CompressionLevel.Fastest, leaveOpen: true))
        {
            writer.Write(Marker);
        }

        ending.Position = 0;
        var (taken, given, hasEnded, isChecked) = (0L, 0L, false, false);
        var gzip = new GZipStream(new ForwardStream(ReadPacked), CompressionMode.Decompress);
        return new ForwardStream(ReadUnpacked);

        int ReadPacked(byte[] buffer, int offset, int count)
        {
            int read = hasEnded ? 0 : packed.Read(buffer, offset, count);
            (taken, hasEnded) = (taken + read, read == 0);
            return hasEnded ? ending.Read(buffer, offset, count) : read;
        }

        int ReadUnpacked(byte[] buffer, int offset, int count)
        {
            int read = isChecked ? 0 : Decompress(buffer, offset, count);
            if (hasEnded && !isChecked)
            {
                var rest = new byte[Marker.Length + 1];
                byte[] last = [.. buffer.AsSpan(offset, read), .. rest.AsSpan(0, Decompress(rest, 0, rest.Length))];
                isChecked = Marker.SequenceEqual(last) ? true : throw Truncated(null);
                return 0;
            }

            given += read;
            RequireModest(taken, given, "unpack it first");
            return read;
        }

        int Decompress(byte[] buffer, int offset, int count)
        {
            try
            {
                return gzip.Read(buffer, offset, count);
            }
            catch (InvalidDataException fault)
            {
                throw hasEnded
                    ? Truncated(fault)
                    : new InvalidDataException("The gzip file is damaged: its checksum or its data are wrong.", fault);
            }
        }
    }

    private static InvalidDataException Truncated(Exception? fault) => new("The gzip file is truncated.", fault);
}
