using RationalPure.Core.Numerics;

namespace RationalPure.Core.Meshes;

/// <summary>Finds the faults of f that fall between doubles, where no single value shows them.</summary>
internal static class TargetChecks
{
    public static void RequireOneSign(Target target, Mesh mesh)
    {
        for (int i = 1; target.ErrorKind == ErrorKind.Relative && i < mesh.Count; i++)
        {
            if (mesh.F[i] > 0 == mesh.F[0] > 0)
            {
                continue;
            }

            double left = mesh.Z[i - 1],
                right = mesh.Z[i];
            if (target.IsDiscrete)
            {
                throw Target.NoRelativeError($"changes sign between z = {Format.Of(left)} and z = {Format.Of(right)}");
            }

            for (double middle = (left + right) / 2; left < middle && middle < right; middle = (left + right) / 2)
            {
                (left, right) = target.At(middle).F > 0 == mesh.F[0] > 0 ? (middle, right) : (left, middle);
            }

            throw Target.NoRelativeError($"changes sign at z = {Format.Of(right)}");
        }
    }

    /// <summary>Refuses a pole of f, or under relative error a zero, that the mesh has closed in on.</summary>
    public static void RequireBounded(Target target, Mesh mesh)
    {
        if (Spike(mesh, mesh.F, z => target.At(z).F) is { } pole)
        {
            throw new ArgumentException($"f is infinite near z = {Format.Of(pole)}.");
        }

        if (target.ErrorKind == ErrorKind.Relative && Spike(mesh, mesh.W, z => target.At(z).W) is { } zero)
        {
            throw Target.NoRelativeError($"vanishes near z = {Format.Of(zero)}");
        }
    }

    /// <summary>
    /// The place of the largest value, if on both sides it is far smaller only a few digits of z away.
    /// </summary>
    private static double? Spike(Mesh mesh, double[] values, Func<double, double> valueAt)
    {
        const double Distance = 1e-11,
            Growth = 1.2;
        int top = Simd.IndexOfMaxAbs(values);
        double z = mesh.Z[top],
            left = z * (1 - Distance),
            right = z * (1 + Distance);
        return
            mesh.Z[0] < left
            && right < mesh.Z[^1]
            && Math.Abs(values[top]) > Growth * Math.Max(Math.Abs(valueAt(left)), Math.Abs(valueAt(right)))
            ? z
            : null;
    }
}
