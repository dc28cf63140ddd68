using RationalPure.Core.Numerics;

namespace RationalPure.Operators;

/// <summary>Orthonormal bases of long vectors, by the modified Gram–Schmidt process.</summary>
internal static class GramSchmidt
{
    // A vector that keeps less than this of its length beside the others is one of them.
    private const double Independence = 1e-10;

    /// <summary>Takes over a vector, and adds what is new in it to the basis, if anything is.</summary>
    public static void Extend(VectorSpace space, List<double[]> basis, double[] vector)
    {
        space.Normalise(vector);
        double before = Math.Sqrt(space.Dot(vector, vector));

        // Twice is enough, after Kahan and Parlett.
        RemoveParts(space, basis, vector);
        RemoveParts(space, basis, vector);
        double after = Math.Sqrt(space.Dot(vector, vector));
        if (after > Independence * before)
        {
            Simd.Scale(1 / after, vector);
            basis.Add(vector);
        }
    }

    public static void RemoveParts(VectorSpace space, IReadOnlyList<double[]> basis, double[] vector)
    {
        foreach (double[] direction in basis)
        {
            space.Combine(vector, -space.Dot(direction, vector), direction, vector);
        }
    }
}
