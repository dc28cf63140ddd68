using RationalPure.Operators.Ordering;

namespace RationalPure.Operators.Direct;

/// <summary>
/// What a factor of some size costs, in the unit of all costs: one multiplication of a sparse product. The weights are
/// fitted to meshes, solids and graphs, and hold to about a third.
/// </summary>
internal readonly record struct FactorCosts(FactorSize Size, int Unknowns)
{
    // Supernodes pad a column with about this many zeros.
    private const double PaddingPerColumn = 20;

    // Factors may take this share of the free memory. The rest is for vectors, and for other programs.
    private const double ShareOfMemory = 0.6;

    // The dense kernel does this many flops in that unit.
    private const double FlopsPerUnit = 35;

    /// <summary>Its flops, and its way through memory that has been used before.</summary>
    public double Refactor => Size.Flops / FlopsPerUnit + 5 * StoredEntries;

    /// <summary>The same in fresh memory.</summary>
    public double Factor => Refactor + 4 * StoredEntries;

    /// <summary>The inverse on the factor's pattern.</summary>
    public double Inversion => 2 * Refactor;

    public double Solve => 1.2 * StoredEntries;

    /// <summary>For a vector in each lane.</summary>
    public double BlockSolve => 2.5 * Solve;

    public double Bytes => sizeof(double) * StoredEntries;

    private double StoredEntries => Size.Entries + PaddingPerColumn * Unknowns;

    /// <summary>The bytes that factors may take now.</summary>
    public static double FreeBytes(bool collects) =>
        ShareOfMemory * (GC.GetGCMemoryInfo().TotalAvailableMemoryBytes - GC.GetTotalMemory(collects));

    /// <summary>Minimum degree, with the tree and the pattern that follow it.</summary>
    public static double OfMinimumDegree(double vertices, double links) => 800 * vertices + 80 * links;

    /// <summary>Each level of separators passes over the whole graph.</summary>
    public static double OfDissection(Graph graph) =>
        Math.Log2(2 + graph.Count / 100.0) * (250.0 * graph.Count + 30.0 * graph.Links);

    /// <summary>The memory of this many factors, in words.</summary>
    public string Gigabytes(int factors) => FormattableString.Invariant($"{factors * Bytes / 1e9:0.##} GB");

    /// <summary>How many more such factors fit in memory, up to the number that is wanted. A factor is one array.</summary>
    public int Room(int wanted)
    {
        if (StoredEntries > 0.9 * Array.MaxLength)
        {
            return 0;
        }

        // Garbage counts as taken, so a collection may find more.
        double free = FreeBytes(collects: false);
        free = free >= wanted * Bytes ? free : FreeBytes(collects: true);
        return (int)Math.Clamp(free / Bytes, 0, wanted);
    }
}
