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
    [InlineData(General + "2 2 3\n1 1 4\n1 2 -1\n2 2 30\n")]
    [InlineData("%%MatrixMarket matrix array real general\n2 2\n4\n-1\n0\n30\n")]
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
    [InlineData(General + "3 3 3\n1 1 1\n2 1 5\n2 3 1\n", "not symmetric: it has 5 at (2, 1) but 0 at (1, 2)")]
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
    public void A_bad_file_is_named_with_its_line(string text, string cause) =>
        Refusal.Names<InvalidDataException>(cause, () => DataFile.ReadMatrix(folder.Write("a.mtx", text)));

    [Fact]
    public void Gzip_is_refused_wherever_it_is_cut_or_if_its_checksum_is_wrong()
    {
        byte[] whole = Gzip("1\n2\n3\n");
        Assert.Equal([1, 2, 3, 1, 2, 3], DataFile.ReadVector(folder.Write("b.gz", [.. whole, .. whole])));
        Assert.All(Enumerable.Range(2, whole.Length - 2), length =>
            Refusal.Names<InvalidDataException>("truncated", () =>
                DataFile.ReadVector(folder.Write("b.gz", whole[..length]))
            )
        );
        whole[^6] ^= 1;
        Refusal.Names<InvalidDataException>("checksum", () => DataFile.ReadVector(folder.Write("b.gz", whole)));
    }

    [Fact]
    public void Gzip_that_expands_past_the_limit_is_refused()
    {
        byte[] member = Gzip("%".PadRight(1 << 20, 'a') + "\n");
        Refusal.Names<InvalidDataException>("expands past the limit", () =>
            DataFile.ReadMatrix(
                folder.Write(
                    "a.gz",
                    [.. Gzip(Symmetric), .. Enumerable.Repeat(member, 5000).SelectMany(bytes => bytes)]
                )
            )
        );
    }

    [Fact]
    public void A_graph_gives_its_Laplacian()
    {
        var path = DataFile.ReadLaplacian(
            folder.Write("a.mtx", "%%MatrixMarket matrix coordinate pattern symmetric\n4 4 3\n2 1\n3 2\n3 3\n")
        );
        Assert.Equal([-1, -1, 2, 0], Gallery.Times(path, [1, 2, 4, 8]));
        Refusal.Names<InvalidDataException>("a Laplacian already", () =>
            DataFile.ReadLaplacian(folder.Write("a.mtx", Clean))
        );
    }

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
