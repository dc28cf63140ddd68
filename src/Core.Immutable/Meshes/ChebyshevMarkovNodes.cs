using RationalPure.Core.Numerics;

namespace RationalPure.Core.Meshes;

/// <summary>
/// Mesh points spaced as the extrema of the Chebyshev–Markov function with given poles. They are to rational
/// functions with those poles what Chebyshev points are to polynomials: a few for each pole determine the function
/// well.
/// </summary>
internal static class ChebyshevMarkovNodes
{
    public static Mesh Pick(Problem problem, ReadOnlySpan<double> poles, int count)
    {
        var mesh = problem.Meshes.Coarse;
        if (count >= mesh.Count)
        {
            return mesh;
        }

        var (a, b) = problem.Interval;
        var residues = new double[poles.Length];
        for (int j = 0; j < poles.Length; j++)
        {
            residues[j] = Math.Sqrt(a - poles[j]) * Math.Sqrt(b - poles[j]);
        }

        // The phase grows at this rate in the Chebyshev angle; the constant stands for half a pole at infinity.
        using var scratch = new Scratch(mesh.Count);
        var phase = scratch.Span;
        new Expansion(AtomFamily.Poles, 0.5, poles.ToArray(), residues).Evaluate(mesh.Z, phase);
        var angles = problem.Meshes.CoarseAngles;

        // A one-sided rule would misplace whole nodes where the mesh changes its step over many decades.
        double lastRate = phase[0];
        phase[0] = 0;
        for (int i = 1; i < phase.Length; i++)
        {
            (phase[i], lastRate) = (phase[i - 1] + (phase[i] + lastRate) / 2 * (angles[i] - angles[i - 1]), phase[i]);
        }

        var nodes = new Mesh(count);
        for (int k = 0, i = 0; k < count; k++, i++)
        {
            double goal = k == count - 1 ? double.PositiveInfinity : phase[^1] * k / (count - 1);
            while (phase[i] < goal && i < mesh.Count - count + k)
            {
                i++;
            }

            nodes[k] = mesh[i];
        }

        return nodes;
    }
}
