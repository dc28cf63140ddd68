using System.IO.Compression;
using System.IO.Hashing;
using RationalPure.Core;
using RationalPure.Operators;

namespace RationalPure.Import;

/// <summary>Square matrices from NumPy: a dense array, or what <c>scipy.sparse.save_npz</c> writes.</summary>
internal static class NumPyMatrix
{
    public static InvalidDataException OtherZip() =>
        new(
            "This is a zip archive or a workbook, not a text file: extract the file, or save it as CSV or with numpy.save. Only a matrix may be an .npz, from scipy.sparse.save_npz."
        );

    public static CsrMatrix FromDense(NumPyArray array) =>
        Build(
            array.Rows,
            array.Columns,
            from row in Enumerable.Range(0, array.Rows)
            from column in Enumerable.Range(0, array.Columns)
            select (row, column, array[row, column])
        );

    public static CsrMatrix FromArchive(Stream stream)
    {
        using var archive = Open(stream);
        Unpacking.RequireModest(
            archive.Entries.Sum(entry => Math.Min(entry.CompressedLength, int.MaxValue)),
            archive.Entries.Sum(entry => Math.Min(entry.Length, 1L << 40))
        );
        if (archive.GetEntry("format.npy") is null)
        {
            throw OtherZip();
        }

        string format = string.Concat(Read("format").Values.Select(code => (char)code));
        var (shape, data) = (Whole("shape"), Read("data"));
        var entries = format switch
        {
            "csr" or "csc" => Compressed(Whole("indptr"), Whole("indices"), data.Values),
            "coo" => Coordinates(Whole("row"), Whole("col"), data.Values),
            "dia" => Diagonals(Whole("offsets"), data, shape.FirstOrDefault()),
            _ => throw Fault($"its format is {Messages.Quote(format)}: save it after .tocsr()"),
        };
        return shape is [var rows, var columns]
            ? Build(rows, columns, entries)
            : throw Fault("it does not have two dimensions");

        NumPyArray Read(string name)
        {
            var entry = archive.GetEntry(name + ".npy") ?? throw Fault($"it has no array '{name}'");
            var checksum = new Crc32();
            using var content = entry.Open();
            using var watched = new ForwardStream(
                (buffer, offset, count) =>
                {
                    int read = content.Read(buffer, offset, count);
                    checksum.Append(buffer.AsSpan(offset, read));
                    return read;
                }
            );
            var array = NumPyArray.Read(watched, mayBeText: name == "format");
            return checksum.GetCurrentHashAsUInt32() == entry.Crc32
                ? array
                : throw Fault($"the checksum of '{name}' is wrong");
        }

        int[] Whole(string name) =>
            Array.ConvertAll(Read(name).Values, value =>
                value == (int)value ? (int)value : throw Fault($"'{name}' holds {Format.Of(value)}, which is no index")
            );
    }

    private static ZipArchive Open(Stream stream)
    {
        try
        {
            return new(stream);
        }
        catch (Exception fault) when (fault is InvalidDataException or IOException)
        {
            throw new InvalidDataException("The zip archive is truncated or damaged.", fault);
        }
    }

    // The compressed columns of a symmetric matrix are its compressed rows.
    private static IEnumerable<(int, int, double)> Compressed(int[] starts, int[] indices, double[] values) =>
        starts is [0, .., var last]
        && last <= Math.Min(indices.Length, values.Length)
        && starts.Zip(starts.Skip(1)).All(pair => pair.First <= pair.Second)
            ? from row in Enumerable.Range(0, starts.Length - 1)
            from k in Enumerable.Range(starts[row], starts[row + 1] - starts[row])
            select (row, indices[k], values[k])
            : throw Fault("'indptr' does not fit 'indices' and 'data'");

    private static IEnumerable<(int, int, double)> Coordinates(int[] rows, int[] columns, double[] values) =>
        rows.Length == values.Length && columns.Length == values.Length
            ? rows.Zip(columns, values)
            : throw Fault("'row', 'col' and 'data' differ in length");

    private static IEnumerable<(int, int, double)> Diagonals(int[] offsets, NumPyArray data, int size) =>
        offsets.Length == data.Rows
            ? from k in Enumerable.Range(0, data.Rows)
            from column in Enumerable.Range(0, Math.Clamp(size, 0, data.Columns))
            let row = (long)column - offsets[k]
            where row >= 0 && row < size
            select ((int)row, column, data[k, column])
            : throw Fault("'offsets' does not fit 'data'");

    private static CsrMatrix Build(int rows, int columns, IEnumerable<(int Row, int Column, double Value)> entries)
    {
        if (rows != columns || rows is < 1 or > LineSource.MaxRows)
        {
            throw new InvalidDataException(
                $"The matrix is {rows} × {columns}: it must be square, with from 1 to the limit of {LineSource.MaxRows} rows."
            );
        }

        var list = new EntryList();
        foreach (var (row, column, value) in entries)
        {
            list.Add(row, column, value);
        }

        return list.ToMatrix(rows, firstIndex: 0);
    }

    private static InvalidDataException Fault(string cause) => new($"The sparse matrix cannot be read: {cause}.");
}
