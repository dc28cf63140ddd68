namespace RationalPure.Import;

/// <summary>
/// Bytes already taken from a stream, then the rest of it, which must be at least <paramref name="promisedLength"/>
/// long.
/// </summary>
internal sealed class PrefixedStream(byte[] prefix, Stream rest, long? promisedLength = null) : Stream
{
    private long position;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => position;
        set => throw new NotSupportedException();
    }

    public override int Read(byte[] buffer, int offset, int count)
    {
        int taken = (int)Math.Clamp(prefix.Length - position, 0, count);
        prefix.AsSpan((int)Math.Min(position, prefix.Length), taken).CopyTo(buffer.AsSpan(offset));
        taken += taken < count ? rest.Read(buffer, offset + taken, count - taken) : 0;
        position += taken;
        return taken == 0 && count > 0 && position < promisedLength
            ? throw new InvalidDataException("The gzip file is truncated.")
            : taken;
    }

    public override void Flush() { }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            rest.Dispose();
        }

        base.Dispose(disposing);
    }
}
