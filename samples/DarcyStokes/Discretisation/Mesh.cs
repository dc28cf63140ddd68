namespace DarcyStokes.Discretisation;

internal enum Side
{
    Interior,
    Left,
    Right,
    Bottom,
    Top,
}

/// <summary>A triangle with its corners counter-clockwise, and the edge opposite each.</summary>
internal sealed record Triangle(int Index, Vector2[] Corners, int[] Edges, double Area)
{
    /// <summary>The gradient of the Crouzeix–Raviart function that is 1 on local edge <paramref name="k"/>.</summary>
    public Vector2 Gradient(int k)
    {
        var along = Corners[(k + 2) % 3] - Corners[(k + 1) % 3];
        return 1 / Area * new Vector2(along.Y, -along.X);
    }

    /// <summary>That function itself, which is 1 all along its edge.</summary>
    public double Shape(int k, Vector2 at) => 1 + Gradient(k).Dot(at - Corners[(k + 1) % 3]);
}

/// <summary>An edge with its one or two triangles.</summary>
internal sealed record Edge(int Index, Vector2 Start, Vector2 End, Side Side, List<Triangle> Triangles)
{
    public double Length => (End - Start).Length;

    /// <summary>A unit normal, of either sign.</summary>
    public Vector2 Normal => 1 / Length * new Vector2(End.Y - Start.Y, Start.X - End.X);
}

/// <summary>A unit square of n × n cells, each cut from lower left to upper right.</summary>
internal sealed class Mesh
{
    private readonly List<Triangle> triangles = [];
    private readonly List<Edge> edges = [];

    public Mesh(int n, double left)
    {
        var edgeAt = new Dictionary<(int, int), Edge>();
        for (int row = 0; row < n; row++)
        {
            for (int column = 0; column < n; column++)
            {
                Add([(column, row), (column + 1, row), (column + 1, row + 1)]);
                Add([(column, row), (column + 1, row + 1), (column, row + 1)]);
            }
        }

        void Add((int I, int J)[] corners)
        {
            Edge[] sides =
            [
                .. Enumerable.Range(0, 3).Select(k => EdgeBetween(corners[(k + 1) % 3], corners[(k + 2) % 3])),
            ];
            var triangle = new Triangle(
                triangles.Count,
                [.. corners.Select(Place)],
                [.. sides.Select(edge => edge.Index)],
                0.5 / n / n
            );
            triangles.Add(triangle);
            Array.ForEach(sides, edge => edge.Triangles.Add(triangle));
        }

        // Twice its midpoint names an edge in whole numbers.
        Edge EdgeBetween((int I, int J) start, (int I, int J) end)
        {
            var (i, j) = (start.I + end.I, start.J + end.J);
            if (!edgeAt.TryGetValue((i, j), out var edge))
            {
                var side =
                    i == 0 ? Side.Left
                    : i == 2 * n ? Side.Right
                    : j == 0 ? Side.Bottom
                    : j == 2 * n ? Side.Top
                    : Side.Interior;
                edges.Add(edge = edgeAt[(i, j)] = new Edge(edges.Count, Place(start), Place(end), side, []));
            }

            return edge;
        }

        Vector2 Place((int I, int J) corner) => new(left + (double)corner.I / n, (double)corner.J / n);
    }

    public IReadOnlyList<Triangle> Triangles => triangles;

    public IReadOnlyList<Edge> Edges => edges;

    public IEnumerable<Edge> EdgesOn(params Side[] sides) => edges.Where(edge => sides.Contains(edge.Side));
}
