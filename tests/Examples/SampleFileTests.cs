using System.Text;

namespace Examples;

public sealed class SampleFileTests : IDisposable
{
    private static readonly Samples Clean = Samples.Create([0.1, 2, 30], [-1.2345678901234567, 2.5e-7, 4]);

    private readonly Folder folder = new();

    [Theory]
    [InlineData("0.1,-1.2345678901234567\n2,2.5e-7\n30,4")]
    [InlineData("z, f(z)\r\n30, 4\r\n0.1, -1.2345678901234567\r\n2, 2.5e-7\r\n30, 4\r\n")]
    [InlineData("sep=;\n2024 results\n\nz;f\n0,1;-1,2345678901234567\n;\n2;2,5E-07;\n30;4\n")]
    [InlineData("Run 3 of 4, cold\n\"z\"\t\"f\"\r0.1\t−1.2345678901234567\r2\t2.5D−7\r30\t+4")]
    [InlineData("# comment\n% another\n  0,1   -1,2345678901234567  # why\n\n2\u00A0 2,5e-7\n// more\n30 4\n")]
    [InlineData("\"z\",\"f\"\n\"0,1\",\"-1,2345678901234567\"\n,\n\"2\",\"2,5e-7\"\n\"30\",\"4\"\n")]
    [InlineData(",z,f\n,.1,-1.2345678901234567\n,2.,2.5e-7\n,30,4\n")]
    [InlineData("f(z),z\n-1.2345678901234567,0.1\n2.5e-7,2\n4,30\n")]
    [InlineData("# f,z\n-1.2345678901234567,0.1\n2.5e-7,2\n4,30\n")]
    [InlineData("t,x\n0.1,-1.2345678901234567\n2,2.5e-7\n30,4\n")]
    [InlineData(",z,f\n0,0.1,-1.2345678901234567\n1,2.0,2.5e-07\n7,30.0,4.0\n")]
    [InlineData(",0,1\n0,0.1,-1.2345678901234567\n1,2.0,2.5e-07\n2,30.0,4.0\n")]
    [InlineData("# y,x\nx,y\n0.1,-1.2345678901234567\n2,2.5e-7\n30,4\n")]
    [InlineData("value,z\n# at noon\n-1.2345678901234567,0.1\n2.5e-7,2\n4,30\n")]
    [InlineData("z,1/sqrt(z)\n0.1,-1.2345678901234567\n2,2.5e-7\n30,4\n")]
    [InlineData("\"\";\"y\";\"x\"\n\"1\";-1,2345678901234567;0,1\n\"2\";2,5e-07;2\n\"3\";4;30\n")]
    [InlineData("f,z\nPa,Hz\n-1.2345678901234567,0.1\n2.5e-7,2\n4,30\n")]
    [InlineData("frequency;gain\n[Hz];[1]\n0,1;-1,2345678901234567\n2;2,5e-7\n30;4\n")]
    [InlineData("z,f,sigma\n[10 Hz],[1],[1]\n0.1,-1.2345678901234567,1\n2,2.5e-7,1\n30,4,1\n")]
    [InlineData("z f\n[1] [1]\n0.1 -1.2345678901234567\n2 2.5e-7\n30 4\n")]
    [InlineData("z,f\n[0.1],[-1.2345678901234567]\n[2],[2.5e-7]\n[30],[4]\n")]
    [InlineData("rate,modulus\n1/s,Pa\n0.1,-1.2345678901234567\n2,2.5e-7\n30,4\n")]
    [InlineData("\tz\tf\n0\t0.1\t-1.2345678901234567\n1\t2\t2.5e-7\n7\t30\t4\n")]
    [InlineData("\"z\" \"f\"\n\"1\" 0.1 -1.2345678901234567\n\"2\" 2 2.5e-7\n\"5\" 30 4\n")]
    [InlineData("\"\",\"t\",\"g\"\n\"a\",0.1,-1.2345678901234567\nb,2,2.5e-7\nc,30,4\n")]
    [InlineData("z,f,sigma\n0.1,-1.2345678901234567,0.01\n2,2.5e-7,0.01\n30,4,0.01\n")]
    [InlineData("run,z,f,note\nA,0.1,-1.2345678901234567,\nB,2,2.5e-7,odd one\nC,30,4,\n")]
    [InlineData("% #N/A rows were removed\n#NOTE! cold\n0.1 -1.2345678901234567\n2 2.5e-7\n30 4\n")]
    [InlineData("# z f sigma\n0.1 -1.2345678901234567 1\n2 2.5e-7 1\n30 4 1\n")]
    [InlineData("0.1+000 -1.2345678901234567\n2 0.25-006\n30 4\n")]
    public void Every_way_of_saving_gives_the_clean_samples(string text) =>
        Assert.Equal(Clean, DataFile.ReadSamples(folder.Write("a.csv", text)));

    [Fact]
    public void Every_encoding_gives_the_clean_samples() =>
        Assert.All([Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.Latin1], encoding =>
        {
            byte[] bytes = encoding.GetBytes("Größe,f\n0.1,-1.2345678901234567\n2,2.5e-7\n30,4\n");
            Assert.Equal(Clean, DataFile.ReadSamples(folder.Write("bare.csv", bytes)));
            Assert.Equal(Clean, DataFile.ReadSamples(folder.Write("marked.csv", [.. encoding.Preamble, .. bytes])));
        });

    [Theory]
    [InlineData("1,2\n3,NaN\n", "Line 2: 'NaN' is not a finite")]
    [InlineData("1,inf\n3,4\n5,6\n", "Line 1: 'inf' is not a finite")]
    [InlineData("z,f\n1,2\n\n1,3\n", "2 at line 2 and 3 at line 4")]
    [InlineData("z,f\n1,2O\n3,4\n5,6\n", "Line 2: '1,2O' is not a row")]
    [InlineData("1,2\n3,\n5,6\n", "Line 2: a row must have two numbers")]
    [InlineData("0,5,1,5\n1,5,2,5\n", "Line 1: a row must have two numbers, z and f(z), but this has 4")]
    [InlineData("1,000;2\n2,500;3\n", "Line 1: the comma in '1,000' could be")]
    [InlineData("0,5;2\n1.000;3\n", "Line 2: '0,5' on line 1 has a comma")]
    [InlineData("1;2\n1.234,5;3\n", "thousands separators")]
    [InlineData("1,2\n3,4\ntotal,6\n", "Line 3: 'total' is not a number")]
    [InlineData("1,2\n#DIV/0!,3\n4,5\n", "Line 2: '#DIV/0!' is not a number")]
    [InlineData("z,f\n#N/A,3\n4,5\n6,7\n", "Line 2")]
    [InlineData("1,2\n-3,4\n", "line 2 has z = -3")]
    [InlineData("0,1\n0.5,2.0\n1.0,3e-07\n", "Line 1: 0 and 1 could be a sample or the columns' names")]
    [InlineData(",0,1\n,0.5,2\n,1,3\n", "Line 1")]
    [InlineData(
        ",z,f\n0,0.5,2\n1,1.5,\n",
        "Line 3: a row must have two numbers, z and f(z), but this has 1 after its index"
    )]
    [InlineData(
        "a,b,c\n0,0.5,2\n1,1.5,3\n",
        "Line 2: a row must have two numbers, z and f(z), but this has 3: say which columns"
    )]
    [InlineData(",f,err\n1,0.7,0.1\n2,0.3,0.02\n", "--columns")]
    [InlineData(",gain,phase\n0.5,0.7,0.1\n2.5,0.3,0.02\n", "--columns")]
    [InlineData("z,f\n2,0.7,0.1\n5,0.3,0.02\n", "--columns")]
    [InlineData("z\tf\tg\n1\t0.7\t0.1\n\t0.3\t0.02\n", "Line 3")]
    [InlineData("MATLAB 5.0 MAT-file", "a MATLAB .mat file: save it")]
    [InlineData("BZh91AY&SY", "bzip2: unpack it")]
    [InlineData("z f\n1.0E-01-1.0E+00\n3.0E-01 2.0E-01\n4.0E-01 3.0E-01\n", "Line 2: '1.0E-01-1.0E+00' is not a row")]
    [InlineData("z,f\n0.1,3.2,first,point\n1,1\n2,2\n", "Line 2: '0.1,3.2,first,point' is not a row")]
    [InlineData("z;f\n500;2\n1.000;3\n2.000;4\n", "Line 3: the point in '1.000' could be")]
    [InlineData(
        ",z,f\n0,0.5,\n1,1.5,\n",
        "Line 2: a row must have two numbers, z and f(z), but this has 1 after its index"
    )]
    [InlineData("", "no row of two numbers")]
    [InlineData("PK\u0003\u0004\0", "not a text file")]
    public void A_bad_or_ambiguous_file_is_named_with_its_line(string text, string cause) =>
        Refusal.Names<InvalidDataException>(cause, () => DataFile.ReadSamples(folder.Write("a.csv", text)));

    [Theory]
    [InlineData("0,1\n0.5,0.25\n1,0.125\n")]
    [InlineData("z,f\n0,1\n0.5,0.25\n1.0,0.125\n")]
    [InlineData("# z f\n0,1\n0.5,0.25\n1,0.125\n")]
    [InlineData("0.0,1.0\n0.5,0.25\n1.0,0.125\n")]
    public void A_first_row_of_0_and_1_is_kept_where_it_is_plainly_a_sample(string text) =>
        Assert.Equal(Samples.Create([0, 0.5, 1], [1, 0.25, 0.125]), DataFile.ReadSamples(folder.Write("a.csv", text)));

    [Fact]
    public void Lines_are_counted_rightly_across_buffers()
    {
        string rows = string.Concat(Enumerable.Range(0, 100_000).Select(i => $"{i},{i % 7}\r\n"));
        Refusal.Names<InvalidDataException>("Line 100001:", () =>
            DataFile.ReadSamples(folder.Write("a.csv", rows + "x,y"))
        );
    }

    [Theory]
    [InlineData("1.5\n-2\n300\n")]
    [InlineData("b\r\n\"1,5\"\r\n−2\r\n\r\n3e2")]
    [InlineData("1,5\n-2\n300\n")]
    [InlineData("1.5, -2, 300\n")]
    [InlineData("%%MatrixMarket matrix array real general\n3 1\n1.5\n-2\n300\n")]
    [InlineData("%%MatrixMarket matrix coordinate real general\n1 3 4\n1 3 300\n1 1 1\n1 2 -2\n1 1 .5\n")]
    [InlineData("[1.5 -2. 300.]\n")]
    [InlineData(",0\n0,1.5\n1,-2.0\n2,300.0\n")]
    [InlineData("\"\",\"x\"\n\"1\",1.5\n\"2\",-2\n\"3\",300\n")]
    [InlineData("\"x\"\n\"1\" 1.5\n\"2\" -2\n\"3\" 300\n")]
    [InlineData("%%MatrixMarket vector array real general\n3\n1.5\n-2\n300\n")]
    [InlineData("%%MatrixMarket vector coordinate real general\n3 3\n3 300\n1 1.5\n2 -2\n")]
    [InlineData("b\n1,5\n-2,0\n300,0\n")]
    public void Vectors_are_read_as_they_are_saved(string text) =>
        Assert.Equal([1.5, -2, 300], DataFile.ReadVector(folder.Write("b.txt", text)));

    [Theory]
    [InlineData("1 2\n3 4\n", "Line 1: a row must have one number")]
    [InlineData("i,b\n0,5\n1,7\n", "Line 2: a row must have one number")]
    [InlineData("b\nn/a\n2\n", "Line 2")]
    [InlineData("1.5x\n2\n", "Line 1")]
    [InlineData("0,10\n1,20\n2,30\n", "follow a row index")]
    [InlineData("b\n1.5\n\"\"\n4\n", "Line 3: a value is missing")]
    [InlineData("# b1,b2\n1,5\n2,5\n4,0\n", "--vectors")]
    [InlineData("7,5\n2,5\n4,0\n", "--vectors")]
    public void A_table_is_not_taken_for_a_vector(string text, string cause) =>
        Refusal.Names<InvalidDataException>(cause, () => DataFile.ReadVector(folder.Write("b.txt", text)));

    [Theory]
    [InlineData("x.txt")]
    [InlineData("x.mtx")]
    [InlineData("x.npy")]
    public void A_written_vector_reads_back_exactly(string name)
    {
        double[] vector = [Math.PI, -1e-300, 0, 1.0 / 3];
        DataFile.WriteVector(folder[name], vector);
        Assert.Equal(vector, DataFile.ReadVector(folder[name]));
        Assert.Equal(name == "x.mtx", File.ReadAllText(folder[name]).StartsWith('%'));
    }

    [Fact]
    public void Columns_are_chosen_by_name_or_number_and_the_command_says_which()
    {
        using var workspace = new Workspace();
        string path = workspace.Folder.Write("a.csv", "run,gain,freq\n7,-1.2345678901234567,0.1\n7,2.5e-7,2\n7,4,30\n");
        Assert.Equal(Clean, DataFile.ReadColumns(path, "Freq", "2"));
        Refusal.Names<InvalidDataException>("no column 'phase': give a number from 1 to 3, or one of 'run'", () =>
            DataFile.ReadColumns(path, "3", "phase")
        );
        Assert.Equal(
            "read 3 rows, with z from column 3 ('freq') and f from column 2 ('gain').",
            workspace.Run("fit --samples a.csv --columns freq gain --poles 1 --method OGA").Messages.Trim()
        );
    }

    [Fact]
    public void A_line_may_be_as_long_as_the_limit_and_no_longer()
    {
        string longest = "#".PadRight(1 << 25, 'a');
        Assert.Equal([1, 2], DataFile.ReadVector(folder.Write("b.txt", $"1\r\n{longest}\r\n2\r\n")));
        Refusal.Names<InvalidDataException>("Line 2: it is longer than the limit", () =>
            DataFile.ReadVector(folder.Write("b.txt", $"1\n{longest}a\n2\n"))
        );
    }

    [Fact]
    public void A_file_that_another_program_holds_for_writing_is_read()
    {
        using var held = File.Open(
            folder.Write("b.txt", "1\n2\n"),
            FileMode.Open,
            FileAccess.ReadWrite,
            FileShare.Read
        );
        Assert.Equal([1, 2], DataFile.ReadVector(folder["b.txt"]));
    }

    public void Dispose() => folder.Dispose();
}
