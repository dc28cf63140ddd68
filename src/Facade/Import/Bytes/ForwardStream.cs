namespace RationalPure.Import;

/// <summary>A stream that can only be read, from a function that fills a buffer.</summary>
internal sealed class ForwardStream(Func<byte[], int, int, int> read) : Stream
{
    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    /// <summary>The first bytes of a stream that need not be seekable, and the whole stream again.</summary>
    public static (byte[] Head, Stream Whole) Peek(Stream stream)
    {
        var head = new byte[512];
        Array.Resize(ref head, stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false));
        if (stream.CanSeek)
        {
            stream.Position -= head.Length;
            return (head, stream);
        }

        var again = new MemoryStream(head);
        return (
            head,
            new ForwardStream(
                (buffer, offset, count) =>
                    again.Read(buffer, offset, count) is var taken and > 0 ? taken : stream.Read(buffer, offset, count)
            )
        );
    }

    public override int Read(byte[] buffer, int offset, int count) => count == 0 ? 0 : read(buffer, offset, count);

    public override void Flush() { }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
