using System.Numerics;
using System.Runtime.CompilerServices;

namespace RationalPure.Core.Meshes;

/// <summary>Points with f and a weight at each. Never changed once it is filled.</summary>
internal sealed class Mesh(int count)
{
    public double[] Z { get; } = new double[count];

    public double[] F { get; } = new double[count];

    public double[] W { get; } = new double[count];

    public int Count => Z.Length;

    public Node this[int index]
    {
        get => new(Z[index], F[index], W[index]);
        set => (Z[index], F[index], W[index]) = (value.Z, value.F, value.W);
    }

    public static Mesh Of(ReadOnlySpan<Node> nodes)
    {
        var mesh = new Mesh(nodes.Length);
        for (int i = 0; i < nodes.Length; i++)
        {
            mesh[i] = nodes[i];
        }

        return mesh;
    }

    /// <summary>At most about <paramref name="most"/> of the points, evenly by index, with both ends.</summary>
    public Mesh Thin(int most)
    {
        if (Count <= most)
        {
            return this;
        }

        var thinned = new Mesh(most);
        for (int i = 0; i < most; i++)
        {
            thinned[i] = this[(int)((long)i * (Count - 1) / (most - 1))];
        }

        return thinned;
    }

    /// <summary>This increasing mesh with the increasing <paramref name="nodes"/> that it lacks.</summary>
    public Mesh Merge(ReadOnlySpan<Node> nodes)
    {
        int added = 0;
        for (int mine = 0, theirs = 0; theirs < nodes.Length; theirs++)
        {
            while (mine < Count && Z[mine] < nodes[theirs].Z)
            {
                mine++;
            }

            added += mine < Count && Z[mine] == nodes[theirs].Z ? 0 : 1;
        }

        if (added == 0)
        {
            return this;
        }

        var merged = new Mesh(Count + added);
        for (int i = 0, mine = 0, theirs = 0; i < merged.Count; i++)
        {
            bool takeMine = theirs == nodes.Length || (mine < Count && Z[mine] <= nodes[theirs].Z);
            merged[i] = takeMine ? this[mine++] : nodes[theirs];
            theirs += theirs < nodes.Length && nodes[theirs].Z == merged.Z[i] ? 1 : 0;
        }

        return merged;
    }

    /// <summary>Writes w·(f − approximant) at each point.</summary>
    public void Residual(IApproximant approximant, Span<double> residual)
    {
        approximant.Evaluate(Z, residual);
        int i = 0;
        for (; i <= Count - Vector<double>.Count; i += Vector<double>.Count)
        {
            (new Vector<double>(W, i) * (new Vector<double>(F, i) - new Vector<double>(residual[i..]))).CopyTo(
                residual[i..]
            );
        }

        for (; i < Count; i++)
        {
            residual[i] = W[i] * (F[i] - residual[i]);
        }
    }

    /// <summary>
    /// The midpoints of the cells around each point where <paramref name="values"/> leaves the chord of its
    /// neighbours by more than <paramref name="tolerance"/>, after weighting if <paramref name="weigh"/> is set.
    /// </summary>
    public Node[] RoughMidpoints(Target target, ReadOnlySpan<double> values, double tolerance, bool weigh)
    {
        List<Node>? midpoints = null;
        ReadOnlySpan<double> z = Z;
        for (int i = 1, nextCell = 0; i < z.Length - 1; i++)
        {
            // No value leaves its chord by more than its distance from the neighbours, which needs no division.
            while (!weigh && i < z.Length - 1 - Vector<double>.Count && IsFlat(values[(i - 1)..], tolerance))
            {
                i += Vector<double>.Count;
            }

            double share = (z[i] - z[i - 1]) / (z[i + 1] - z[i - 1]);
            double bend = Math.Abs(values[i] - values[i - 1] - share * (values[i + 1] - values[i - 1]));
            if ((weigh ? W[i] * bend : bend) <= tolerance)
            {
                continue;
            }

            for (nextCell = Math.Max(nextCell, i - 1); nextCell <= i; nextCell++)
            {
                double middle = z[nextCell] + (z[nextCell + 1] - z[nextCell]) / 2;
                if (z[nextCell] < middle && middle < z[nextCell + 1])
                {
                    (midpoints ??= []).Add(target.At(middle));
                }
            }
        }

        return midpoints is null ? [] : [.. midpoints];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsFlat(ReadOnlySpan<double> values, double tolerance)
    {
        Vector<double> before = new(values),
            here = new(values[1..]),
            after = new(values[2..]);
        return Vector.LessThanOrEqualAll(Vector.Abs(here - before) + Vector.Abs(after - here), new(tolerance));
    }
}
