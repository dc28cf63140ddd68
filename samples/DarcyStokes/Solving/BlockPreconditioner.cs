using DarcyStokes.Discretisation;
using RationalPure.Cholesky;
using RationalPure.Operators;

namespace DarcyStokes.Solving;

/// <summary>
/// The block-diagonal preconditioner. The velocity blocks are factored once, and serve every interface block.
/// </summary>
internal sealed class BlockPreconditioner(CoupledSystem system)
{
    private readonly Func<double[], double[]> stokes = Factor(system.StokesBlock);
    private readonly Func<double[], double[]> darcy = Factor(system.DarcyBlock);

    public Func<double[], double[]> With(InterfaceBlock block)
    {
        var (spaces, flow) = (system.Spaces, system.Flow);
        double area = spaces.Stokes.Mesh.Triangles[0].Area;
        return residual =>
            [
                .. stokes(residual[spaces.Stokes.Unknowns]),
                .. darcy(residual[spaces.Darcy.Unknowns]),
                .. Array.ConvertAll(residual[spaces.StokesPressures], entry => entry * flow.Mu / area),
                .. Array.ConvertAll(residual[spaces.DarcyPressures], entry => entry * flow.Mu / (flow.K * area)),
                .. block.Solve(residual[spaces.Multipliers]),
            ];
    }

    private static Func<double[], double[]> Factor(CsrMatrix block)
    {
        var solve = new CholeskySolver().Prepare(block, mass: null, shifts: [0])[0];
        return residual =>
        {
            var solution = new double[residual.Length];
            solve(residual, solution);
            return solution;
        };
    }
}
