using RationalPure.Operators;

namespace DarcyStokes.Discretisation;

/// <summary>
/// The symmetric saddle-point system of the coupled problem, with the two velocity blocks of its preconditioner.
/// </summary>
internal sealed class CoupledSystem
{
    private static readonly int[] Components = [0, 1];

    private readonly SystemBuilder builder;

    public CoupledSystem(int n, Flow flow)
    {
        (Flow, Spaces) = (flow, new Spaces(n, flow));
        builder = new SystemBuilder(Spaces.Count);
        AddStokes(Spaces.Stokes);
        AddDarcy(Spaces.Darcy);
        AddInterface();
        (Matrix, RightSide, StokesBlock) = (
            builder.Block(..),
            [.. builder.RightSide],
            builder.Block(Spaces.Stokes.Unknowns)
        );

        // The preconditioner measures the Darcy flux in H(div).
        foreach (var triangle in Spaces.Darcy.Mesh.Triangles)
        {
            builder.AddSquare(flow.Mu / flow.K * triangle.Area, Spaces.Darcy.Divergence(triangle));
        }

        DarcyBlock = builder.Block(Spaces.Darcy.Unknowns);
    }

    public Flow Flow { get; }

    public Spaces Spaces { get; }

    public CsrMatrix Matrix { get; }

    public double[] RightSide { get; }

    public CsrMatrix StokesBlock { get; }

    public CsrMatrix DarcyBlock { get; }

    private void AddStokes(VelocitySpace u)
    {
        foreach (var triangle in u.Mesh.Triangles)
        {
            // 2μ·ε(u):ε(v)
            builder.AddSquare(2 * Flow.Mu * triangle.Area, u.Derivative(triangle, 0, 0));
            builder.AddSquare(2 * Flow.Mu * triangle.Area, u.Derivative(triangle, 1, 1));
            builder.AddSquare(Flow.Mu * triangle.Area, u.Derivative(triangle, 0, 1) + u.Derivative(triangle, 1, 0));
            builder.AddCoupling(
                -triangle.Area,
                Spaces.Pressure(Spaces.StokesPressures, triangle),
                u.Divergence(triangle)
            );
            AddForce(u, triangle, Quadrature.On(triangle), Flow.StokesForce);
        }

        // Crouzeix–Raviart functions break Korn's inequality unless their jumps are penalised.
        foreach (var (edge, at, weight) in PointsOn(u.Mesh.EdgesOn(Side.Interior)))
        {
            Array.ForEach(Components, component =>
                builder.AddSquare(2 * Flow.Mu / edge.Length * weight, u.Jump(edge, component, at))
            );
        }

        foreach (var edge in u.Mesh.EdgesOn(Side.Bottom, Side.Top))
        {
            AddForce(u, edge.Triangles[0], Quadrature.On(edge), at =>
                Flow.Traction(at, new(0, edge.Side == Side.Top ? 1 : -1))
            );
        }
    }

    private void AddDarcy(VelocitySpace u)
    {
        double resistance = Flow.Mu / Flow.K;
        foreach (var triangle in u.Mesh.Triangles)
        {
            var pressure = Spaces.Pressure(Spaces.DarcyPressures, triangle);
            foreach (var (at, weight) in Quadrature.On(triangle))
            {
                Array.ForEach(Components, component =>
                    builder.AddSquare(resistance * weight, u.Value(triangle, component, at))
                );
                builder.AddLoad(-weight * Flow.DarcySource(at), pressure);
            }

            builder.AddCoupling(-triangle.Area, pressure, u.Divergence(triangle));
            AddForce(u, triangle, Quadrature.On(triangle), Flow.DarcyForce);
        }

        // Only the normal jump: a flux in H(div) may slip along an edge.
        foreach (var (edge, at, weight) in PointsOn(u.Mesh.EdgesOn(Side.Interior, Side.Bottom, Side.Top)))
        {
            builder.AddSquare(
                resistance / edge.Length * weight,
                edge.Normal.X * u.Jump(edge, 0, at) + edge.Normal.Y * u.Jump(edge, 1, at)
            );
        }

        foreach (var edge in u.Mesh.EdgesOn(Side.Right))
        {
            AddForce(u, edge.Triangles[0], Quadrature.On(edge), at => new(-Flow.DarcyPressure(at), 0));
        }
    }

    private void AddInterface()
    {
        var (stokes, darcy) = (Spaces.Stokes, Spaces.Darcy);
        foreach (var (edge, at, weight) in PointsOn(stokes.Mesh.EdgesOn(Side.Right)))
        {
            builder.AddSquare(Flow.Friction * weight, stokes.Jump(edge, 1, at));
            builder.AddCoupling(weight, Spaces.Multiplier(at), stokes.Jump(edge, 0, at));
            builder.AddLoad(weight * (Flow.StokesVelocity(at).X - Flow.DarcyVelocity(at).X), Spaces.Multiplier(at));
            AddForce(stokes, edge.Triangles[0], [(at, weight)], Flow.InterfaceForce);
        }

        foreach (var (edge, at, weight) in PointsOn(darcy.Mesh.EdgesOn(Side.Left)))
        {
            builder.AddCoupling(-weight, Spaces.Multiplier(at), darcy.Jump(edge, 0, at));
        }
    }

    private void AddForce(
        VelocitySpace u,
        Triangle triangle,
        IEnumerable<(Vector2 At, double Weight)> rule,
        Func<Vector2, Vector2> force
    )
    {
        foreach (var (at, weight) in rule)
        {
            var value = force(at);
            Array.ForEach(Components, component =>
                builder.AddLoad(weight * value[component], u.Value(triangle, component, at))
            );
        }
    }

    private static IEnumerable<(Edge Edge, Vector2 At, double Weight)> PointsOn(IEnumerable<Edge> edges) =>
        from edge in edges
        from point in Quadrature.On(edge)
        select (edge, point.At, point.Weight);
}
