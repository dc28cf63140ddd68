namespace DarcyStokes.Discretisation;

/// <summary>
/// The distance of a discrete solution from the exact fields: in L², and for the Stokes velocity in the broken H¹
/// seminorm too.
/// </summary>
internal sealed record Errors(
    double StokesVelocity,
    double StokesVelocityH1,
    double StokesPressure,
    double DarcyVelocity,
    double DarcyPressure,
    double Multiplier
)
{
    public static Errors Of(CoupledSystem system, double[] solution)
    {
        var (flow, spaces, stokes, darcy) = (system.Flow, system.Spaces, system.Spaces.Stokes, system.Spaces.Darcy);
        double velocity = Norm(stokes, (triangle, at) =>
            BothComponents(c => Square(stokes.Value(triangle, c, at), flow.StokesVelocity(at)[c]))
        );
        double gradient = Norm(stokes, (triangle, at) =>
            BothComponents(c =>
                BothComponents(d => Square(stokes.Derivative(triangle, c, d), flow.StokesVelocityGradient(c, at)[d]))
            )
        );
        return new(
            velocity,
            gradient,
            Norm(stokes, (triangle, at) =>
                Square(Spaces.Pressure(spaces.StokesPressures, triangle), flow.StokesPressure(at))
            ),
            Norm(darcy, (triangle, at) =>
                BothComponents(c => Square(darcy.Value(triangle, c, at), flow.DarcyVelocity(at)[c]))
            ),
            Norm(darcy, (triangle, at) =>
                Square(Spaces.Pressure(spaces.DarcyPressures, triangle), flow.DarcyPressure(at))
            ),
            Math.Sqrt(
                stokes
                    .Mesh.EdgesOn(Side.Right)
                    .SelectMany(Quadrature.On)
                    .Sum(q => q.Weight * Square(spaces.Multiplier(q.At), flow.DarcyPressure(q.At)))
            )
        );

        double Square(Form computed, double exact) => Math.Pow(computed.ValueIn(solution) - exact, 2);
    }

    private static double BothComponents(Func<int, double> term) => term(0) + term(1);

    private static double Norm(VelocitySpace space, Func<Triangle, Vector2, double> squaredError) =>
        Math.Sqrt(
            space.Mesh.Triangles.Sum(triangle =>
                Quadrature.On(triangle).Sum(q => q.Weight * squaredError(triangle, q.At))
            )
        );
}
