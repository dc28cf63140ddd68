using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;

namespace RationalPure.Import;

/// <summary>Finds a stream's compression and encoding from its first bytes. It need not be seekable.</summary>
internal static class TextDecoding
{
    public static StreamReader Open(Stream stream)
    {
        const int Sniffed = 256;
        var head = new byte[Sniffed];
        int count = stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        if (head is [0x1F, 0x8B, ..])
        {
            uint? promised = stream.CanSeek ? GzipLength(stream) : null;
            stream = new PrefixedStream(
                [],
                new GZipStream(new PrefixedStream(head[..count], stream), CompressionMode.Decompress),
                promised
            );
            count = stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        }

        // Without a byte-order mark, UTF-16 shows as a zero in every other byte. Digits are the same in every 8-bit
        // code page.
        int evenZeros = Enumerable.Range(0, count).Count(i => i % 2 == 0 && head[i] == 0),
            oddZeros = head.AsSpan(0, count).Count((byte)0) - evenZeros;
        var encoding =
            oddZeros > count / 4 ? Encoding.Unicode
            : evenZeros > count / 4 ? Encoding.BigEndianUnicode
            : Encoding.UTF8;
        return new StreamReader(
            new PrefixedStream(head[..count], stream),
            encoding,
            detectEncodingFromByteOrderMarks: true,
            1 << 16
        );
    }

    /// <summary>
    /// The length that a gzip file's last bytes promise. The decompressor itself lets a truncated file end early.
    /// </summary>
    private static uint GzipLength(Stream file)
    {
        Span<byte> tail = stackalloc byte[sizeof(uint)];
        long position = file.Position;
        file.Position = Math.Max(0, file.Length - tail.Length);
        file.ReadAtLeast(tail, tail.Length, throwOnEndOfStream: false);
        file.Position = position;
        return BinaryPrimitives.ReadUInt32LittleEndian(tail);
    }
}
