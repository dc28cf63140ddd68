using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using RationalPure.Import;

namespace Examples;

/// <summary>The fixtures are as SciPy 1.10 wrote them. What it cannot write is put together here.</summary>
public sealed class MatFileTests : IDisposable
{
    private const int Int8 = 1;
    private const int Int32 = 5;
    private const int Float64 = 9;
    private const int Matrix = 14;
    private const int Compressed = 15;

    private readonly Folder folder = new();

    [Theory]
    [InlineData("sparse.mat")]
    [InlineData("compressed.mat")]
    [InlineData("dense.mat")]
    [InlineData("collection.mat")]
    [InlineData("collection.mat:Problem.A")]
    [InlineData("several.mat:K")]
    public void Every_form_gives_the_same_matrix(string name) =>
        Assert.Equal([1, 4, 29], Gallery.Times(DataFile.ReadMatrix(PathOf(name)), [1, 3, 8]));

    [Fact]
    public void Vectors_and_graphs_are_read_too()
    {
        Assert.Equal([1, 3, 8], DataFile.ReadVector(PathOf("several.mat")));
        Assert.Equal([1, 3, 8], DataFile.ReadVector(PathOf("collection.mat")));
        Assert.Equal([10, 20, 40], DataFile.ReadVectors(PathOf("several.mat:loads"))[1]);
        Assert.Equal([-2, -3, 5], Gallery.Times(DataFile.ReadLaplacian(PathOf("logical.mat")), [1, 3, 8]));
    }

    [Theory]
    [InlineData("several.mat", "name one of 'K' (3 × 3), 'M' (3 × 3), 'Z' (2 × 2) as FILE:NAME")]
    [InlineData("several.mat:A", "no numeric array 'A': the file has 'K' (3 × 3)")]
    [InlineData("several.mat:Z", "complex")]
    [InlineData("several.mat:loads", "3 × 2: it must be square")]
    [InlineData("version-4.mat", "a MATLAB 4 .mat file: save it again with save -v7")]
    [InlineData("../numpy/csr.npz:K", "Only a MATLAB .mat file has variables")]
    public void What_cannot_be_used_is_named(string name, string cause) =>
        Refusal.Names<InvalidDataException>(cause, () => DataFile.ReadMatrix(PathOf(name)));

    [Theory]
    [InlineData("compressed.mat")]
    [InlineData("collection.mat")]
    public void A_file_is_refused_wherever_it_is_cut(string name)
    {
        const int Header = 128;
        byte[] whole = File.ReadAllBytes(PathOf(name));
        Assert.All(Enumerable.Range(Header + 1, whole.Length - Header - 1), length =>
            Refusal.Names<InvalidDataException>("truncated", () =>
                DataFile.ReadMatrix(folder.Write("a.mat", whole[..length]))
            )
        );
    }

    [Fact]
    public void A_colon_that_is_part_of_a_path_is_left_alone()
    {
        Assert.Equal(new(@"C:\data\A.mat", null), InputName.Parse(@"C:\data\A.mat"));
        Assert.Equal(new("C:A.mat", null), InputName.Parse("C:A.mat"));
        Refusal.Names<FileNotFoundException>("none.mat:K'", () => DataFile.ReadMatrix(PathOf("none.mat:K")));
    }

    [UnixFact]
    public void A_file_with_a_colon_in_its_name_goes_before_a_variable()
    {
        folder.Write("a.mat", File.ReadAllBytes(PathOf("several.mat")));
        Assert.Equal([7], DataFile.ReadMatrix(folder.Write("a.mat:K", "1 1 7\n")).Values.ToArray());
    }

    [Fact]
    public void Big_endian_bytes_are_read_and_so_are_doubles_that_are_kept_as_small_integers()
    {
        byte[] array = Array(kind: 6, side: 2, "K", Element(Int8, [4, 255, 255, 30]));
        Assert.Equal([4, -1, -1, 30], DataFile.ReadMatrix(Write(array)).Values.ToArray());
    }

    [Fact]
    public void MATLAB_tags_the_bytes_of_a_logical_matrix_as_doubles()
    {
        byte[] content =
        [
            .. Element(Int32, Words(1, 0)),
            .. Element(Int32, Words(0, 1, 2)),
            .. Element(Float64, [1, 1]),
        ];
        Assert.Equal([1, 1], DataFile.ReadMatrix(Write(Array(kind: 0x205, side: 2, "W", content))).Values.ToArray());
    }

    [Fact]
    public void A_number_is_taken_for_a_matrix_only_alone_or_by_name()
    {
        byte[] number = Array(kind: 6, side: 1, "dt", Element(Int8, [7]));
        byte[] cell = Array(kind: 1, side: 1, "c", Array(kind: 6, side: 2, "", Element(Int8, [4, 1, 1, 4])));
        Assert.Equal([7], DataFile.ReadMatrix(Write(number)).Values.ToArray());
        Assert.Equal([7], DataFile.ReadMatrix(Write([.. number, .. cell]) + ":dt").Values.ToArray());
        Refusal.Names<InvalidDataException>("the file has 'dt' (1 × 1). Cells", () =>
            DataFile.ReadMatrix(Write([.. number, .. cell]))
        );
    }

    [Fact]
    public void Deep_nesting_and_great_expansion_are_refused()
    {
        byte[] nested = Array(kind: 6, side: 1, "", Element(Int8, [1]));
        for (int depth = 0; depth < 17; depth++)
        {
            nested = Array(
                kind: 2,
                side: 1,
                "s",
                [.. Element(Int32, Words(1)), .. Element(Int8, [(byte)'s']), .. nested]
            );
        }

        Refusal.Names<InvalidDataException>("limit of 16 levels", () => DataFile.ReadMatrix(Write(nested)));

        using var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.Optimal))
        {
            zlib.Write(Array(kind: 6, side: 4200, "K", Element(Float64, new byte[8 * 4200 * 4200])));
        }

        Refusal.Names<InvalidDataException>("save -v6", () =>
            DataFile.ReadMatrix(Write(Element(Compressed, packed.ToArray())))
        );
    }

    public void Dispose() => folder.Dispose();

    private static string PathOf(string name) => $"{Repository.PathOf("tests/Examples/Fixtures/matlab")}/{name}";

    private static byte[] Words(params int[] words) =>
        [.. words.SelectMany(word => BitConverter.GetBytes(BinaryPrimitives.ReverseEndianness(word)))];

    private static byte[] Element(int type, byte[] content) =>
        [.. Words(type, content.Length), .. content, .. new byte[-content.Length & 7]];

    private static byte[] Array(int kind, int side, string name, byte[] content) =>
        Element(
            Matrix,
            [
                .. Element(Int32, Words(kind, 0)),
                .. Element(Int32, Words(side, side)),
                .. Element(Int8, Encoding.ASCII.GetBytes(name)),
                .. content,
            ]
        );

    private string Write(byte[] variables) =>
        folder.Write("a.mat", [.. Encoding.ASCII.GetBytes("".PadRight(124) + "\u0001\0MI"), .. variables]);
}
