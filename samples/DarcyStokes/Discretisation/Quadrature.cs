namespace DarcyStokes.Discretisation;

/// <summary>
/// Points and weights: Gauss's three on an edge (degree 5), and the symmetric six on a triangle (degree 4).
/// </summary>
internal static class Quadrature
{
    private static readonly (double Place, double Weight)[] Gauss =
    [
        (0.5 - Math.Sqrt(0.15), 5.0 / 18),
        (0.5, 8.0 / 18),
        (0.5 + Math.Sqrt(0.15), 5.0 / 18),
    ];

    // Each orbit is three points with barycentric coordinates (a, a, 1 − 2a).
    private static readonly (double A, double Weight)[] Orbits =
    [
        (0.445948490915965, 0.223381589678011),
        (0.091576213509771, 0.109951743655322),
    ];

    public static IEnumerable<(Vector2 At, double Weight)> On(Edge edge) =>
        Gauss.Select(point => (edge.Start + point.Place * (edge.End - edge.Start), point.Weight * edge.Length));

    public static IEnumerable<(Vector2 At, double Weight)> On(Triangle triangle) =>
        from orbit in Orbits
        from corner in triangle.Corners
        select (
            orbit.A * (triangle.Corners[0] + triangle.Corners[1] + triangle.Corners[2]) + (1 - 3 * orbit.A) * corner,
            orbit.Weight * triangle.Area
        );
}
