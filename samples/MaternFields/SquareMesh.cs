using RationalPure.Operators;

namespace MaternFields;

/// <summary>Linear elements on the unit square with natural boundaries, each of its cells cut into two right triangles.</summary>
internal sealed record SquareMesh(int Cells)
{
    public int Side => Cells + 1;

    public int Size => Side * Side;

    /// <summary>The lumped mass: a third of the area around each vertex.</summary>
    public double[] Areas()
    {
        var areas = new double[Size];
        foreach (int vertex in Triangles().SelectMany(triangle => triangle))
        {
            areas[vertex] += 1.0 / (6 * Cells * Cells);
        }

        return areas;
    }

    public CsrMatrix Mass() =>
        CsrMatrix.FromEntries(Size, Enumerable.Range(0, Size), Enumerable.Range(0, Size), Areas());

    /// <summary>In a right triangle only the legs link their ends, each with the weight ½.</summary>
    public CsrMatrix Stiffness()
    {
        (int Row, int Column)[] entries =
        [
            .. from triangle in Triangles()
            from end in triangle[1..]
            from entry in new[] { (triangle[0], triangle[0]), (end, end), (triangle[0], end), (end, triangle[0]) }
            select entry,
        ];
        return CsrMatrix.FromEntries(
            Size,
            entries.Select(e => e.Row),
            entries.Select(e => e.Column),
            entries.Select(e => e.Row == e.Column ? 0.5 : -0.5)
        );
    }

    /// <summary>The vertex at the right angle comes first.</summary>
    private IEnumerable<int[]> Triangles() =>
        from cell in Enumerable.Range(0, Cells * Cells)
        let corner = cell / Cells * Side + cell % Cells
        from triangle in (int[][])
            [
                [corner, corner + 1, corner + Side],
                [corner + Side + 1, corner + Side, corner + 1],
            ]
        select triangle;
}
