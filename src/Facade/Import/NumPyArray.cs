using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace RationalPure.Import;

/// <summary>A <c>.npy</c> array of at most two dimensions, as doubles. Bytes of text become their codes; objects are refused.</summary>
internal sealed partial record NumPyArray(int Rows, int Columns, bool IsByColumns, double[] Values)
{
    public const string Magic = "\u0093NUMPY";

    // NumPy's own limit.
    private const int LongestHeader = 10_000;

    private delegate double Decoder(ReadOnlySpan<byte> bytes);

    public double this[int row, int column] =>
        Values[IsByColumns ? (long)column * Rows + row : (long)row * Columns + column];

    /// <summary>Memory grows with what is there, never with what the header claims.</summary>
    public static NumPyArray Read(Stream stream, bool mayBeText = false)
    {
        byte[] start = Take(stream, 8),
            size = Take(stream, start[6] == 1 ? 2 : 4);
        uint length =
            size.Length == 2
                ? BinaryPrimitives.ReadUInt16LittleEndian(size)
                : BinaryPrimitives.ReadUInt32LittleEndian(size);
        if (Encoding.Latin1.GetString(start[..6]) != Magic || length > LongestHeader)
        {
            throw Fault($"it does not start as one, with a header within the limit of {LongestHeader} bytes");
        }

        string header = Encoding.Latin1.GetString(Take(stream, (int)length));
        Match type = TypeEntry().Match(header),
            shape = ShapeEntry().Match(header),
            order = OrderEntry().Match(header);
        if (!shape.Success || !order.Success)
        {
            throw Fault("its header gives no shape or no order");
        }

        double[] sides =
        [
            .. shape.Groups[1].Captures.Select(side => double.Parse(side.Value, CultureInfo.InvariantCulture)),
        ];
        var (width, decode, letters) = DecoderFor(type.Groups[2].Value, mayBeText);
        var (rows, columns) = sides switch
        {
            [] => (letters, 1.0),
            [var count] => (count, 1),
            [var first, var second] => (first, second),
            _ => throw Fault($"it has {sides.Length} dimensions, and at most two can be used"),
        };
        return Math.Max(rows, columns) > MatrixMarketHeader.MaxEntries || rows * columns > MatrixMarketHeader.MaxEntries
            ? throw Fault($"it has more entries than the limit of {MatrixMarketHeader.MaxEntries}")
            : new(
                (int)rows,
                (int)columns,
                order.Groups[1].Value == "True",
                ReadValues(stream, (int)(rows * columns), width, type.Groups[1].Value == ">", decode)
            );
    }

    public double[][] ToColumns() =>
        Values.Length == 0 || Math.Max(Rows, Columns) > LineSource.MaxRows
            ? throw Fault($"it is {Rows} × {Columns}, and each must be from 1 to the limit of {LineSource.MaxRows}")
        : Array.FindIndex(Values, value => !double.IsFinite(value)) is var bad and >= 0
            ? throw Fault($"its entry {bad} is not a finite number")
        :
        [
            .. Enumerable
                .Range(0, Columns)
                .Select(column => Enumerable.Range(0, Rows).Select(row => this[row, column]).ToArray()),
        ];

    public double[] ToVector() =>
        Rows == 1 || Columns == 1
            ? (this with { Rows = Values.Length, Columns = 1 }).ToColumns()[0]
            : throw Fault(
                $"it is {Rows} × {Columns}, but a vector has one column or one row; read several with --vectors"
            );

    private static (int Width, Decoder Decode, int Letters) DecoderFor(string type, bool mayBeText) =>
        type switch
        {
            "f8" => (8, BinaryPrimitives.ReadDoubleLittleEndian, 1),
            "f4" => (4, bytes => BinaryPrimitives.ReadSingleLittleEndian(bytes), 1),
            "f2" => (2, bytes => (double)BinaryPrimitives.ReadHalfLittleEndian(bytes), 1),
            "i8" => (8, bytes => BinaryPrimitives.ReadInt64LittleEndian(bytes), 1),
            "i4" => (4, bytes => BinaryPrimitives.ReadInt32LittleEndian(bytes), 1),
            "i2" => (2, bytes => BinaryPrimitives.ReadInt16LittleEndian(bytes), 1),
            "i1" => (1, bytes => (sbyte)bytes[0], 1),
            "u8" => (8, bytes => BinaryPrimitives.ReadUInt64LittleEndian(bytes), 1),
            "u4" => (4, bytes => BinaryPrimitives.ReadUInt32LittleEndian(bytes), 1),
            "u2" => (2, bytes => BinaryPrimitives.ReadUInt16LittleEndian(bytes), 1),
            "u1" or "b1" => (1, bytes => bytes[0], 1),
            "S3" when mayBeText => (1, bytes => bytes[0], 3),
            "U3" when mayBeText => (4, bytes => BinaryPrimitives.ReadInt32LittleEndian(bytes), 3),
            ['O', ..] => throw Fault(
                "it holds pickled Python objects, which are never loaded: save a sparse matrix with scipy.sparse.save_npz"
            ),
            ['c', ..] => throw Fault("it is complex, and only real arrays can be used"),
            _ => throw Fault("its entries are not plain numbers: save it with .astype(float)"),
        };

    private static double[] ReadValues(Stream stream, int count, int width, bool isBigEndian, Decoder decode)
    {
        const int Batch = 1 << 13;
        List<double> values = [];
        while (values.Count < count)
        {
            for (
                Span<byte> bytes = Take(stream, width * Math.Min(Batch, count - values.Count));
                !bytes.IsEmpty;
                bytes = bytes[width..]
            )
            {
                bytes[..(isBigEndian ? width : 0)].Reverse();
                values.Add(decode(bytes));
            }
        }

        // Reading to the end also makes a compressed stream check itself.
        return stream.Read(new byte[1]) == 0
            ? [.. values]
            : throw Fault("more follows the array than its header gives");
    }

    private static byte[] Take(Stream stream, int count)
    {
        var bytes = new byte[count];
        return stream.ReadAtLeast(bytes, count, throwOnEndOfStream: false) == count
            ? bytes
            : throw Fault("it is truncated");
    }

    private static InvalidDataException Fault(string cause) => new($"The NumPy array cannot be read: {cause}.");

    [GeneratedRegex(@"'descr': *'([<>|=])(\w+)'")]
    private static partial Regex TypeEntry();

    [GeneratedRegex(@"'shape': *\((?:([0-9]+)L?(?:, *|(?=\))))*\)")]
    private static partial Regex ShapeEntry();

    [GeneratedRegex(@"'fortran_order': *(True|False)")]
    private static partial Regex OrderEntry();
}
