namespace DarcyStokes.Discretisation;

/// <summary>The paper's exact fields for viscosity μ and permeability K, and the data that they imply.</summary>
/// <param name="Mu">The viscosity.</param>
/// <param name="K">The permeability.</param>
/// <param name="Shift">
/// Takes the fields at x + shift. Unshifted, the pressure and the flux vanish on the interface, which hides the sign of
/// the coupling.
/// </param>
internal sealed record Flow(double Mu, double K, double Shift = 0)
{
    /// <summary>The Beavers–Joseph–Saffman friction on the interface.</summary>
    public double Friction => Mu / Math.Sqrt(K);

    public Vector2 StokesVelocity(Vector2 at) => new((Exp(at) - Math.E) * Cos(at), -Exp(at) * Sin(at) / Math.PI);

    public Vector2 StokesVelocityGradient(int component, Vector2 at) =>
        component == 0
            ? new(Exp(at) * Cos(at), -Math.PI * (Exp(at) - Math.E) * Sin(at))
            : new(-Exp(at) * Sin(at) / Math.PI, -Exp(at) * Cos(at));

    public double StokesPressure(Vector2 at) => 2 * Exp(at) * Cos(at);

    public Vector2 DarcyVelocity(Vector2 at) => new(-(Exp(at) - Math.E) * Cos(at), Math.PI * Profile(at) * Sin(at));

    public double DarcyPressure(Vector2 at) => Profile(at) * Cos(at);

    /// <summary>σ·normal, for σ = 2μ·ε(u) − p·I.</summary>
    public Vector2 Traction(Vector2 at, Vector2 normal)
    {
        Vector2 ofX = StokesVelocityGradient(0, at),
            ofY = StokesVelocityGradient(1, at);
        double shear = Mu * (ofX.Y + ofY.X);
        return new Vector2(2 * Mu * ofX.X * normal.X + shear * normal.Y, shear * normal.X + 2 * Mu * ofY.Y * normal.Y)
            - StokesPressure(at) * normal;
    }

    /// <summary>−div σ.</summary>
    public Vector2 StokesForce(Vector2 at) =>
        new(
            ((2 - Mu) * Exp(at) + Mu * Math.PI * Math.PI * (Exp(at) - Math.E)) * Cos(at),
            -(Mu * (Math.PI - 1 / Math.PI) + 2 * Math.PI) * Exp(at) * Sin(at)
        );

    /// <summary>(μ/K)·u + ∇p, where ∇p = −u.</summary>
    public Vector2 DarcyForce(Vector2 at) => (Mu / K - 1) * DarcyVelocity(at);

    /// <summary>div u.</summary>
    public double DarcySource(Vector2 at) => (Math.PI * Math.PI * Profile(at) - Exp(at)) * Cos(at);

    /// <summary>What the fields leave over in the interface's balance of normal and tangential stress.</summary>
    public Vector2 InterfaceForce(Vector2 at) =>
        Traction(at, new(1, 0)) + new Vector2(DarcyPressure(at), Friction * StokesVelocity(at).Y);

    private static double Cos(Vector2 at) => Math.Cos(Math.PI * at.Y);

    private static double Sin(Vector2 at) => Math.Sin(Math.PI * at.Y);

    private double Exp(Vector2 at) => Math.Exp(at.X + Shift);

    private double Profile(Vector2 at) => Exp(at) - Math.E * (at.X + Shift);
}
