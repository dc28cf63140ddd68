namespace RationalPure.Core.Measuring;

/// <summary>The weighted error of a fit at enough points to draw it, with every peak. It holds neither f nor a mesh.</summary>
internal sealed record ErrorCurve(double[] Points, double[] Errors)
{
    // More than a plot has pixels across.
    private const int MostPoints = 1200;

    public static ErrorCurve Of(Problem problem, Measurement measured)
    {
        var mesh = problem.Meshes.Fine.Thin(MostPoints).Merge(measured.Peaks.Span);
        var errors = new double[mesh.Count];
        mesh.Residual(measured.Expansion, errors);
        return new(mesh.Z, errors);
    }
}
