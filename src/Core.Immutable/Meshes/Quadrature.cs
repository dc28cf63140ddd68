using MathNet.Numerics.Integration;

namespace RationalPure.Core.Meshes;

/// <summary>The L² inner product ∫ w²·u·v dz, as points whose weight is w times the root of the rule's.</summary>
internal static class Quadrature
{
    // Ten Gauss points on a panel of sixteen mesh cells integrate a product of two atoms to rounding.
    private const int Order = 10;
    private const int CellsPerPanel = 16;

    // Where the mesh is sparse, a panel ends before z has grown by this factor.
    private const double WidestRatio = 2.5;

    public static Mesh Build(Problem problem, Interval? interval)
    {
        if (problem.Target.IsDiscrete)
        {
            return interval is null
                ? Trapezoid(problem.Meshes.Working)
                : throw new ArgumentException("Samples fix the inner product: it cannot be taken on another interval.");
        }

        double[] z = (interval is { } own ? MeshBuilder.Build(problem.Target, own, problem.Dictionary) : problem.Meshes)
            .Working
            .Z;
        var rule = new GaussLegendreRule(0, 1, Order);
        var nodes = new List<Node>();
        for (int start = 0, end = 1; start < z.Length - 1; start = end++)
        {
            while (end < z.Length - 1 && end - start < CellsPerPanel && z[end + 1] <= WidestRatio * z[start])
            {
                end++;
            }

            double width = z[end] - z[start];
            for (int k = 0; k < Order; k++)
            {
                var node = problem.Target.At(z[start] + width * rule.GetAbscissa(k));
                nodes.Add(node with { W = node.W * Math.Sqrt(width * rule.GetWeight(k)) });
            }
        }

        return Mesh.Of([.. nodes]);
    }

    private static Mesh Trapezoid(Mesh samples)
    {
        var rule = new Mesh(samples.Count);
        for (int i = 0; i < rule.Count; i++)
        {
            double width = (samples.Z[Math.Min(i + 1, rule.Count - 1)] - samples.Z[Math.Max(i - 1, 0)]) / 2;
            rule[i] = samples[i] with { W = samples.W[i] * Math.Sqrt(width) };
        }

        return rule;
    }
}
