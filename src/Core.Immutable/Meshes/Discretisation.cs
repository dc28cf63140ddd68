using RationalPure.Core.Numerics;

namespace RationalPure.Core.Meshes;

/// <summary>The meshes on which one problem is solved and checked.</summary>
/// <param name="Working">Where inner iterations look for the error's peaks.</param>
/// <param name="Fine">Where a reported error is measured.</param>
/// <param name="Depth">For an interval from 0, the z below which f no longer changes; else the left end.</param>
internal sealed record Discretisation(Mesh Working, Mesh Fine, double Depth)
{
    // Choosing nodes needs no more, however many samples there are.
    private const int CoarsePoints = 4096;

    /// <summary>The points from which the nodes of small dense problems are picked.</summary>
    public Mesh Coarse { get; } = Working.Thin(CoarsePoints);

    /// <summary>The Chebyshev angle of each coarse point, from 0 to π.</summary>
    public double[] CoarseAngles =>
        field ??= Array.ConvertAll(Coarse.Z, z =>
            2 * Math.Atan2(Math.Sqrt(z - Coarse.Z[0]), Math.Sqrt(Coarse.Z[^1] - z))
        );

    /// <summary>max |f|.</summary>
    public double Size { get; } = Simd.MaxAbs(Fine.F);

    /// <summary>max w·|f|: the error of the zero function.</summary>
    public double WeightedSize { get; } = WeightedSizeOf(Fine);

    public static double WeightedSizeOf(Mesh mesh)
    {
        double size = 0;
        for (int i = 0; i < mesh.Count; i++)
        {
            size = Math.Max(size, mesh.W[i] * Math.Abs(mesh.F[i]));
        }

        return size;
    }
}
