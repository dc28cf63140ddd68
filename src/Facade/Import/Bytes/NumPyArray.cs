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

    /// <summary>For a stack of blocks, which has a row for each, their shape.</summary>
    public (int Rows, int Columns)? Block { get; private init; }

    public double this[int row, int column] =>
        Values[IsByColumns ? (long)column * Rows + row : (long)row * Columns + column];

    /// <summary>In an archive it may also be text, or a stack of blocks.</summary>
    public static NumPyArray Read(Stream stream, bool isInArchive = false)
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
        var (numbers, letters) = TypeOf(type.Groups[2].Value, isInArchive);
        var (rows, columns) = sides switch
        {
            [] => (letters, 1.0),
            [var count] => (count, 1),
            [var first, var second] => (first, second),
            [var count, var height, var width] when isInArchive => (count, height * width),
            _ => throw Fault($"it has {sides.Length} dimensions, and at most two can be used"),
        };
        if (sides.Append(rows * columns).Append(columns).Max() > Limits.Entries)
        {
            throw Fault($"it has more entries than the limit of {Limits.Entries}");
        }

        double[] values = numbers.Read(
            count => Take(stream, count),
            (int)(rows * columns),
            type.Groups[1].Value == ">"
        );

        // Reading to the end also makes a compressed stream check itself.
        if (stream.Read(new byte[1]) > 0)
        {
            throw Fault("more follows the array than its header gives");
        }

        return new((int)rows, (int)columns, order.Groups[1].Value == "True", values)
        {
            Block = sides.Length == 3 ? ((int)sides[1], (int)sides[2]) : null,
        };
    }

    public double[][] ToColumns() =>
        Values.Length == 0 || Math.Max(Rows, Columns) > Limits.Rows
            ? throw Fault($"it is {Rows} × {Columns}, and each must be from 1 to the limit of {Limits.Rows}")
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

    private static (BinaryType Numbers, int Letters) TypeOf(string code, bool mayBeText) =>
        code switch
        {
            _ when BinaryType.Named(code) is { } numbers => (numbers, 1),
            "S3" when mayBeText => (BinaryType.Named("u1")!, 3),
            "U3" when mayBeText => (BinaryType.Named("i4")!, 3),
            ['O', ..] => throw Fault(
                "it holds pickled Python objects, which are never loaded: save a sparse matrix with scipy.sparse.save_npz"
            ),
            ['c', ..] => throw Fault("it is complex, and only real arrays can be used"),
            _ => throw Fault("its entries are not plain numbers: save it with .astype(float)"),
        };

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
