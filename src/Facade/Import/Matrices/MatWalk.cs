namespace RationalPure.Import;

/// <summary>A numeric array of two dimensions in a <c>.mat</c> file. That of a structure is named as in <c>Problem.A</c>.</summary>
internal sealed record MatVariable(string Name, int Rows, int Columns, bool IsComplex)
{
    /// <summary>Null unless it was wanted, and is real.</summary>
    public EntryList? Entries { get; init; }

    public override string ToString() => $"{Messages.Quote(Name)} ({Rows} × {Columns})";
}

/// <summary>One walk over the variables of a MATLAB level 5 file, as versions 5 to 7 write it.</summary>
/// <param name="isWanted">Whether to read a variable's entries.</param>
internal sealed class MatWalk(Func<MatVariable, bool> isWanted)
{
    private const int MostDepth = 16;
    private const int MostVariables = 100_000;

    // MATLAB's names have 63 letters, and lately 2,048.
    private const int LongestName = 4096;

    // An array's first word holds its class and its flags. The classes from double on are dense numbers.
    private const int ClassMask = 0xFF;
    private const int StructureClass = 2;
    private const int SparseClass = 5;
    private const int LastNumericClass = 15;
    private const int LogicalFlag = 0x200;
    private const int ComplexFlag = 0x800;

    private readonly List<MatVariable> variables = [];
    private int wantedCount;

    /// <summary>How many arrays were met, whether of numbers or not.</summary>
    public long ArrayCount { get; private set; }

    public List<MatVariable> Run(Stream stream)
    {
        var file = MatElements.OfFile(stream);
        while (file.Next() is { } element)
        {
            if (element.Type != MatType.Compressed)
            {
                Visit(element, fieldName: null, depth: 0);
                continue;
            }

            // A variable that is not wanted is not unpacked beyond its name.
            int wantedBefore = wantedCount;
            var unpacked = element.Inflated();
            Visit(unpacked.Expect("data"), fieldName: null, depth: 0);
            if (wantedCount > wantedBefore && unpacked.Next() is not null)
            {
                throw MatElements.Damaged("more follows a compressed array");
            }
        }

        return variables;
    }

    private static int[] Wholes(MatElements element) => Layouts.Indices(element.Numbers());

    private static string Text(MatElements element, int longest) =>
        element.Left <= longest
            ? string.Concat(element.Numbers(MatType.UInt8).Select(code => (char)code))
            : throw MatElements.Damaged($"its names are longer than the limit of {longest} bytes");

    private static IEnumerable<Entry> SparseEntries(MatElements array, bool isLogical)
    {
        int[] rows = Wholes(array.Expect("row indices"));
        int[] starts = Wholes(array.Expect("column pointers"));
        var values = array.Expect("values");

        // MATLAB tags the bytes of a logical matrix as doubles.
        bool areBytes =
            isLogical && values.Left < (long)sizeof(double) * starts.LastOrDefault() && values.Type == MatType.Double;
        return Layouts.ByColumns(starts, rows, values.Numbers(areBytes ? MatType.UInt8 : null));
    }

    private static IEnumerable<Entry> DenseEntries(MatElements array, int rows, int columns)
    {
        double[] values = array.Expect("values").Numbers();
        return values.Length == (long)rows * columns
            ? Layouts.Dense(rows, columns, (row, column) => values[column * rows + row])
            : throw MatElements.Damaged($"an array of {rows} × {columns} has {values.Length} values");
    }

    private void Visit(MatElements array, string? fieldName, int depth)
    {
        if (array.Type != MatType.Matrix)
        {
            throw MatElements.Damaged("a variable is not an array");
        }

        ArrayCount++;
        if (array.Left == 0)
        {
            return;
        }

        int flags = (int)(long)array.Expect("flags").Numbers().FirstOrDefault();
        int kind = flags & ClassMask;
        if (kind is not (StructureClass or (>= SparseClass and <= LastNumericClass)))
        {
            return;
        }

        int[] sides = Wholes(array.Expect("dimensions"));
        string ownName = Text(array.Expect("name"), LongestName);
        string name = fieldName ?? ownName;

        // MATLAB keeps the state of its objects in an array that has no name.
        if (name == "" || sides is not [> 0 and var rows, > 0 and var columns])
        {
            return;
        }

        if (kind != StructureClass)
        {
            Add(new(name, rows, columns, (flags & ComplexFlag) != 0), array, flags);
        }
        else if (sides is [1, 1])
        {
            VisitFields(array, name, depth + 1);
        }
    }

    private void VisitFields(MatElements structure, string name, int depth)
    {
        if (depth > MostDepth)
        {
            throw new InvalidDataException($"Its structures are nested past the limit of {MostDepth} levels.");
        }

        int width = Wholes(structure.Expect("width of field names")).FirstOrDefault();
        string names = Text(structure.Expect("field names"), LongestName * 1024);
        foreach (char[] padded in names.Chunk(Math.Max(width, 1)))
        {
            string field = string.Concat(padded.TakeWhile(letter => letter != '\0').Take(LongestName));
            Visit(structure.Expect("field"), $"{name}.{field}", depth);
        }
    }

    private void Add(MatVariable variable, MatElements array, int flags)
    {
        if (variables.Count == MostVariables)
        {
            throw new InvalidDataException($"It has more arrays than the limit of {MostVariables}.");
        }

        if (!variable.IsComplex && isWanted(variable))
        {
            var entries =
                (flags & ClassMask) == SparseClass
                    ? SparseEntries(array, (flags & LogicalFlag) != 0)
                    : DenseEntries(array, variable.Rows, variable.Columns);
            variable = variable with { Entries = EntryList.Of(entries, variable.Rows, variable.Columns) };
            wantedCount++;
        }

        variables.Add(variable);
    }
}
