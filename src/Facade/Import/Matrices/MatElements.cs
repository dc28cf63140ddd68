using System.Buffers.Binary;
using System.IO.Compression;

namespace RationalPure.Import;

/// <summary>
/// A stretch of a MATLAB level 5 file, read forward. It holds data elements: each a tag with a type and a length, then
/// that many bytes, padded to a multiple of eight. Elements nest, and none can read past the one that holds it.
/// </summary>
internal sealed class MatElements
{
    private const int HeaderLength = 128;
    private const int TagLength = 8;

    private readonly Stream source;
    private readonly bool isBigEndian;
    private MatElements? last;
    private int padding;

    private MatElements(Stream source, bool isBigEndian, MatType type, long length)
    {
        this.source = source;
        this.isBigEndian = isBigEndian;
        Type = type;
        Left = length;
    }

    public MatType Type { get; }

    /// <summary>The number of bytes that have not been read.</summary>
    public long Left { get; private set; }

    private Stream Content => field ??= new ForwardStream(Read);

    public static InvalidDataException Damaged(string cause) => new($"The .mat file is truncated or damaged: {cause}.");

    /// <summary>All that follows the file's header.</summary>
    public static MatElements OfFile(Stream file)
    {
        byte[] header = new MatElements(file, isBigEndian: false, MatType.None, HeaderLength).Take(HeaderLength);
        return header[^2..] is [(byte)'I', (byte)'M'] or [(byte)'M', (byte)'I']
            ? new(file, isBigEndian: header[^2] == 'M', MatType.None, long.MaxValue)
            : throw Damaged("its header has no byte order");
    }

    /// <summary>The next element, or null at the end. Whatever is left of the one before is passed over.</summary>
    public MatElements? Next()
    {
        last?.SkipRest();
        Content.ReadAtLeast(new byte[padding], padding, throwOnEndOfStream: false);
        var tag = new byte[TagLength];
        int count = Content.ReadAtLeast(tag, TagLength, throwOnEndOfStream: false);
        if (count < TagLength)
        {
            return count == 0 ? null : throw Damaged("it ends within a tag");
        }

        // An element of up to four bytes lies in its own tag, with its length in the upper half of the type.
        uint first = Word(tag.AsSpan(0, 4));
        if (first >> 16 != 0)
        {
            padding = 0;
            last = new(new MemoryStream(tag[4..]), isBigEndian, (MatType)(first & 0xFFFF), first >> 16);
            return last;
        }

        long length = Word(tag.AsSpan(4));
        padding = (MatType)first == MatType.Compressed ? 0 : (int)(-length & 7);
        last = new(Content, isBigEndian, (MatType)first, length);
        return last;
    }

    public MatElements Expect(string what) => Next() ?? throw Damaged($"an array has no {what}");

    /// <summary>The elements in a compressed one. Reading past the last of them tests their checksum.</summary>
    public MatElements Inflated()
    {
        long packed = Left;
        long unpacked = 0;
        var zlib = new ZLibStream(new ForwardStream(ReadPacked), CompressionMode.Decompress);
        return new(new ForwardStream(ReadUnpacked), isBigEndian, MatType.None, long.MaxValue);

        // The decompressor asks for more only if its data have not ended, and would take none for their end.
        int ReadPacked(byte[] buffer, int offset, int count) =>
            Read(buffer, offset, count) is var read and > 0 ? read : throw new EndOfStreamException();

        int ReadUnpacked(byte[] buffer, int offset, int count)
        {
            int read;
            try
            {
                read = zlib.Read(buffer, offset, count);
            }
            catch (Exception fault) when (fault is InvalidDataException or IOException)
            {
                throw Damaged("its compressed data are cut short, or their checksum is wrong");
            }

            unpacked += read;
            Unpacking.RequireModest(packed - Left, unpacked, "save it uncompressed, with save -v6");
            return read;
        }
    }

    /// <summary>The numbers in this element, in its own type or in the one given.</summary>
    public double[] Numbers(MatType? type = null)
    {
        var numbers = BinaryType.Named(CodeOf(type ?? Type)) ?? throw Damaged("an element is not of numbers");
        return Left / numbers.Width <= Limits.Entries
            ? numbers.Read(Take, (int)(Left / numbers.Width), isBigEndian)
            : throw new InvalidDataException($"An array has more entries than the limit of {Limits.Entries}.");
    }

    private static string CodeOf(MatType type) =>
        type switch
        {
            MatType.Int8 => "i1",
            MatType.UInt8 or MatType.Utf8 => "u1",
            MatType.Int16 => "i2",
            MatType.UInt16 => "u2",
            MatType.Int32 => "i4",
            MatType.UInt32 => "u4",
            MatType.Single => "f4",
            MatType.Double => "f8",
            MatType.Int64 => "i8",
            MatType.UInt64 => "u8",
            _ => "",
        };

    private int Read(byte[] buffer, int offset, int count)
    {
        int read = source.Read(buffer, offset, (int)Math.Min(count, Left));
        Left -= read;
        return read;
    }

    private uint Word(ReadOnlySpan<byte> bytes) =>
        isBigEndian ? BinaryPrimitives.ReadUInt32BigEndian(bytes) : BinaryPrimitives.ReadUInt32LittleEndian(bytes);

    private void SkipRest()
    {
        while (Left > 0)
        {
            Take((int)Math.Min(Left, 1 << 16));
        }
    }

    private byte[] Take(int count)
    {
        var bytes = new byte[count];
        return Content.ReadAtLeast(bytes, count, throwOnEndOfStream: false) == count
            ? bytes
            : throw Damaged("an element is shorter than its tag says");
    }
}

/// <summary>The types of data element, by their numbers in the format.</summary>
internal enum MatType
{
    None = 0,
    Int8 = 1,
    UInt8 = 2,
    Int16 = 3,
    UInt16 = 4,
    Int32 = 5,
    UInt32 = 6,
    Single = 7,
    Double = 9,
    Int64 = 12,
    UInt64 = 13,
    Matrix = 14,
    Compressed = 15,
    Utf8 = 16,
}
