namespace DarcyStokes.Discretisation;

/// <summary>
/// Vector Crouzeix–Raviart functions on one subdomain: each edge's midpoint carries both Cartesian components.
/// </summary>
internal sealed class VelocitySpace
{
    private readonly Dof[] dofs;

    /// <param name="mesh">The subdomain.</param>
    /// <param name="first">The index of its first unknown.</param>
    /// <param name="essential">The value that a boundary condition gives a component on an edge, if any.</param>
    public VelocitySpace(Mesh mesh, int first, Func<Edge, int, double?> essential)
    {
        int next = first;
        dofs =
        [
            .. from edge in mesh.Edges
            from component in (int[])[0, 1]
            select essential(edge, component) is { } value ? new Dof(-1, value) : new Dof(next++),
        ];
        (Mesh, Unknowns) = (mesh, first..next);
    }

    public Mesh Mesh { get; }

    public Range Unknowns { get; }

    public Form Value(Triangle triangle, int component, Vector2 at) =>
        Combine(triangle, component, k => triangle.Shape(k, at));

    public Form Derivative(Triangle triangle, int component, int direction) =>
        Combine(triangle, component, k => triangle.Gradient(k)[direction]);

    public Form Divergence(Triangle triangle) => Derivative(triangle, 0, 0) + Derivative(triangle, 1, 1);

    /// <summary>The jump across an interior edge, or the trace on a boundary one.</summary>
    public Form Jump(Edge edge, int component, Vector2 at) =>
        edge.Triangles is [var near, var far]
            ? Value(near, component, at) - Value(far, component, at)
            : Value(edge.Triangles[0], component, at);

    private Form Combine(Triangle triangle, int component, Func<int, double> factor) =>
        new([.. Enumerable.Range(0, 3).Select(k => (dofs[2 * triangle.Edges[k] + component], factor(k)))]);
}

/// <summary>
/// All unknowns, in the order of the preconditioner's blocks: the two velocities, the two pressures, and the multiplier
/// on x = 1.
/// </summary>
internal sealed class Spaces
{
    public Spaces(int n, Flow flow)
    {
        N = n;
        Stokes = new(new Mesh(n, 0), 0, (edge, component) =>
            edge.Side == Side.Left
                ? Quadrature.On(edge).Sum(q => q.Weight * flow.StokesVelocity(q.At)[component]) / edge.Length
                : null
        );
        Darcy = new(new Mesh(n, 1), Stokes.Unknowns.End.Value, (edge, component) =>
            edge.Side is Side.Bottom or Side.Top && component == 1 ? 0 : null
        );
        int first = Darcy.Unknowns.End.Value,
            triangles = 2 * n * n;
        (StokesPressures, DarcyPressures) = (first..(first + triangles), (first + triangles)..(first + 2 * triangles));
        Multipliers = DarcyPressures.End..(DarcyPressures.End.Value + n + 1);
    }

    public int N { get; }

    public VelocitySpace Stokes { get; }

    public VelocitySpace Darcy { get; }

    public Range StokesPressures { get; }

    public Range DarcyPressures { get; }

    public Range Multipliers { get; }

    public int Count => Multipliers.End.Value;

    public static Form Pressure(Range pressures, Triangle triangle) =>
        new((new Dof(pressures.Start.Value + triangle.Index), 1));

    /// <summary>The piecewise linear multiplier at a point inside an edge of the interface.</summary>
    public Form Multiplier(Vector2 at)
    {
        int below = (int)(at.Y * N);
        double share = at.Y * N - below;
        return new(
            (new Dof(Multipliers.Start.Value + below), 1 - share),
            (new Dof(Multipliers.Start.Value + below + 1), share)
        );
    }
}
