using RationalPure.Core.Numerics;

namespace RationalPure.Operators;

/// <summary>
/// The span of some long vectors V, under the inner product x·W·y of a definite W. It projects by classical Gram–Schmidt
/// with the Gram matrix Vᵀ·W·V in place of the identity. So V need not be orthogonal, and errors in V do not grow. It
/// serves one thread. Disposing of it returns the vectors to their space.
/// </summary>
/// <param name="space">The vectors' space.</param>
/// <param name="weigh">Writes W·x to its second argument; null if W is the identity.</param>
internal sealed class Subspace(VectorSpace space, Action<double[], double[]>? weigh = null) : IDisposable
{
    // Less than this share of a vector outside the span is only rounding.
    private const double Independence = 1e-12;

    // The same for the square of that share, where only the Gram matrix shows it.
    private const double LeastPivot = 1e-13;

    private readonly GrowingCholesky gram = new();

    public VectorList Vectors { get; } = new(space);

    /// <summary>Adds what is new in a rented vector, orthonormal to the last bits, if anything is.</summary>
    public void Extend(double[] vector)
    {
        // An orthonormal basis needs two rounds, and two are enough (Kahan and Parlett).
        const double LeastShare = 1e-10;
        double[] weighted = space.Rent();
        space.Normalise(vector);
        bool isNew = Orthonormalise(vector, weighted, LeastShare) && Orthonormalise(vector, weighted);
        space.Return(isNew && TryAdd(vector, weighted) is not null ? null : vector, weighted);
    }

    /// <summary>Takes the span out of a vector and scales the rest to length 1. False if the rest is only rounding.</summary>
    /// <param name="vector">The vector.</param>
    /// <param name="weighted">Gets W times the result.</param>
    /// <param name="leastShare">The share of its length that the vector must keep.</param>
    /// <param name="nullSpace">A space that the span is clear of, and that rounding must not bring back.</param>
    public bool Orthonormalise(
        double[] vector,
        double[] weighted,
        double leastShare = Independence,
        NullSpace? nullSpace = null
    )
    {
        double before = WeighAndMeasure(vector, weighted);
        AddProjection(-1, weighted, vector);
        nullSpace?.Remove(vector);
        double after = WeighAndMeasure(vector, weighted);
        Simd.Scale(1 / after, vector);
        Simd.Scale(1 / after, weighted);
        return after > leastShare * before;
    }

    /// <summary>Adds a rented vector as it is, unless it lies in the span. It is then still the caller's.</summary>
    /// <param name="vector">The vector.</param>
    /// <param name="weighted">W times it.</param>
    /// <param name="others">Vectors whose products with the new V are wanted, since one pass gives them all.</param>
    /// <returns>Vᵀ times the weighted vector, and then times each of the others; null if it was not added.</returns>
    public double[][]? TryAdd(double[] vector, double[] weighted, params double[][] others)
    {
        Vectors.Add(vector);
        double[][] products = Vectors.Products([weighted, .. others]);
        if (gram.TryAdd([.. products[0]], LeastPivot))
        {
            return products;
        }

        Vectors.RemoveLast();
        return null;
    }

    /// <summary>x += factor·V·(Vᵀ·W·V)⁻¹·Vᵀ·load: the projection of W⁻¹·load on the span. The two may be one array.</summary>
    public void AddProjection(double factor, double[] load, double[] x)
    {
        if (Vectors.Count > 0)
        {
            double[] coefficients = gram.Solve(Vectors.Products(load)[0]);
            Simd.Scale(factor, coefficients);
            Vectors.AddCombinations((x, coefficients));
        }
    }

    public void Dispose() => space.Return([.. Vectors]);

    private double WeighAndMeasure(double[] vector, double[] weighted)
    {
        if (weigh is null)
        {
            vector.CopyTo(weighted, 0);
        }
        else
        {
            weigh(vector, weighted);
        }

        return Math.Sqrt(space.Dot(vector, weighted));
    }
}
