using System.IO.Compression;
using System.Text;
using RationalPure.Operators;

namespace Examples;

public sealed class MatrixMarketTests : IDisposable
{
    private const string Symmetric = "%%MatrixMarket matrix coordinate real symmetric\n";
    private const string General = "%%MatrixMarket matrix coordinate real general\n";
    private const string Clean = Symmetric + "2 2 3\n1 1 4\n2 1 -1\n2 2 30\n";

    private readonly Folder folder = new();

    [Theory]
    [InlineData(Clean)]
    [InlineData(Symmetric + "2 2 3\n2 2 3.0D+01\n1 2 -1\n1 1 4")]
    [InlineData(General + "2 2 5\n1 1 1.5\n2 1 -1\n1 2 -1\n2 2 30\n1 1 2.5\n")]
    [InlineData(
        "\uFEFF%%matrixmarket MATRIX Coordinate Integer SYMMETRIC\r\n% note\r\n\r\n 2\t2  3\r\n1 1 4\r\n%\r\n2 1 -1\r\n\r\n2 2 30\r\n"
    )]
    [InlineData("%%MatrixMarket matrix array real general\n2 2\n4\n-1\n-1\n30\n")]
    [InlineData("%%MatrixMarket matrix array real symmetric\n2 2\n4\n-1\n30\n")]
    public void Every_form_gives_the_same_matrix(string text) =>
        AssertIsClean(DataFile.ReadMatrix(folder.Write("a.mtx", text)));

    [Fact]
    public void Unsigned_integers_are_read_as_SciPy_writes_them() =>
        Assert.Equal(
            [7],
            DataFile.ReadVector(folder.Write("b.mtx", "%%MatrixMarket matrix array unsigned-integer general\n1 1\n7\n"))
        );

    [Fact]
    public void Gzip_is_read_and_a_truncated_one_refused()
    {
        AssertIsClean(DataFile.ReadMatrix(folder.Write("a.mtx.gz", Gzip(Clean))));
        byte[] vector = Gzip(string.Join('\n', Enumerable.Range(0, 5000)));
        Refusal.Names<InvalidDataException>("truncated", () =>
            DataFile.ReadVector(folder.Write("b.gz", vector[..(vector.Length / 2)]))
        );
    }

    [Theory]
    [InlineData(General + "2 3 1\n1 1 1\n", "Line 2: the matrix is not square")]
    [InlineData(General + "2 2 3\n1 1 1\n2 1 5\n2 2 1\n", "not symmetric: it has 5 at (2, 1) but 0 at (1, 2)")]
    [InlineData("%%MatrixMarket matrix coordinate complex hermitian\n", "Line 1: the matrix is complex")]
    [InlineData("%%MatrixMarket matrix coordinate pattern symmetric\n", "no values")]
    [InlineData(Symmetric + "2 2 2\n1 1 nan\n2 2 1\n", "Line 3: 'nan' is not a finite")]
    [InlineData(Symmetric + "2 2 2\n1 1 1\n3 2 1\n", "Line 4: the row index 3 is out of range")]
    [InlineData(Symmetric + "2 2 2\n0 0 1\n1 1 1\n", "Line 3: the row index 0 is out of range")]
    [InlineData(Symmetric + "2 2 3\n1 1 1\n2 2 1\n", "truncated: it ends after 2 of 3")]
    [InlineData(Symmetric + "1 1 1\n1 1 1\n1 1 1\n", "Line 4: there are more entries")]
    [InlineData(Symmetric + "2 2 4\n1 1 4\n2 1 1\n1 2 1\n2 2 4\n", "both (2, 1) and (1, 2)")]
    [InlineData(Symmetric + "99999999999 99999999999 1\n", "limit of 50000000")]
    [InlineData(Symmetric + "5 5 99999999999\n", "limit of 500000000")]
    [InlineData("%%MatrixMarket matrix array real general\n40000 40000\n", "limit of 500000000")]
    [InlineData(Symmetric + "50000000 50000000 1\n1 1 1\n", "not positive definite")]
    [InlineData("2 2 2\n", "starts with a line such as")]
    public void A_bad_file_is_named_with_its_line(string text, string cause) =>
        Refusal.Names<InvalidDataException>(cause, () => DataFile.ReadMatrix(folder.Write("a.mtx", text)));

    public void Dispose() => folder.Dispose();

    private static void AssertIsClean(CsrMatrix matrix)
    {
        Assert.Equal([0, 2, 4], matrix.RowStarts.ToArray());
        Assert.Equal([0, 1, 0, 1], matrix.Columns.ToArray());
        Assert.Equal([4, -1, -1, 30], matrix.Values.ToArray());
    }

    private static byte[] Gzip(string text)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
        {
            gzip.Write(Encoding.UTF8.GetBytes(text));
        }

        return packed.ToArray();
    }
}
