using System.Buffers.Binary;

namespace RationalPure.Import;

/// <summary>One way to keep a number in bytes.</summary>
/// <param name="Width">The number of bytes.</param>
/// <param name="Decode">Their value, with the least significant first.</param>
internal sealed record BinaryType(int Width, Func<ReadOnlySpan<byte>, double> Decode)
{
    private const int Batch = 1 << 13;

    /// <summary>The type with this code of NumPy's, such as f8 or u2; null if it is not a real number.</summary>
    public static BinaryType? Named(string code) =>
        code switch
        {
            "f8" => new(8, BinaryPrimitives.ReadDoubleLittleEndian),
            "f4" => new(4, bytes => BinaryPrimitives.ReadSingleLittleEndian(bytes)),
            "f2" => new(2, bytes => (double)BinaryPrimitives.ReadHalfLittleEndian(bytes)),
            "i8" => new(8, bytes => BinaryPrimitives.ReadInt64LittleEndian(bytes)),
            "i4" => new(4, bytes => BinaryPrimitives.ReadInt32LittleEndian(bytes)),
            "i2" => new(2, bytes => BinaryPrimitives.ReadInt16LittleEndian(bytes)),
            "i1" => new(1, bytes => (sbyte)bytes[0]),
            "u8" => new(8, bytes => BinaryPrimitives.ReadUInt64LittleEndian(bytes)),
            "u4" => new(4, bytes => BinaryPrimitives.ReadUInt32LittleEndian(bytes)),
            "u2" => new(2, bytes => BinaryPrimitives.ReadUInt16LittleEndian(bytes)),
            "u1" or "b1" => new(1, bytes => bytes[0]),
            _ => null,
        };

    /// <summary>Memory grows with what is there, never with the count that a header claims.</summary>
    /// <param name="take">Gives that many of the next bytes, or throws.</param>
    /// <param name="count">How many numbers to read.</param>
    /// <param name="isBigEndian">Whether the most significant byte comes first.</param>
    public double[] Read(Func<int, byte[]> take, int count, bool isBigEndian)
    {
        List<double> values = [];
        while (values.Count < count)
        {
            byte[] batch = take(Width * Math.Min(Batch, count - values.Count));
            for (int start = 0; start < batch.Length; start += Width)
            {
                var bytes = batch.AsSpan(start, Width);
                if (isBigEndian)
                {
                    bytes.Reverse();
                }

                values.Add(Decode(bytes));
            }
        }

        return [.. values];
    }
}
