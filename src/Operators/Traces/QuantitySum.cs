using System.Numerics.Tensors;
using RationalPure.Core.Numerics;
using RationalPure.Operators.Pencils;

namespace RationalPure.Operators.Traces;

/// <summary>A quantity of a sum of matrices, term by term.</summary>
internal sealed class QuantitySum(Quantity quantity, MassNorm mass)
{
    public double[] Values { get; } = new double[quantity == Quantity.Trace ? 1 : mass.Space.Size];

    /// <summary>The length of a quantity, at any scale.</summary>
    public static double Norm(Quantity quantity, double[] values, VectorSpace space) =>
        quantity == Quantity.Trace ? Math.Abs(values[0]) : new MassNorm(null, space).Norm(values);

    public double Norm() => Norm(quantity, Values, mass.Space);

    public void Add(double weight, double[] term) => Simd.AddScaled(weight, term, Values);

    /// <summary>Adds the term weight·left·rightᵀ.</summary>
    public void AddOuter(double weight, double[] left, double[] right)
    {
        double[] product = mass.Space.Rent();
        if (quantity == Quantity.Trace)
        {
            mass.Multiply(right, product);
            Values[0] += weight * ExactSum.Dot(left, product);
        }
        else
        {
            TensorPrimitives.Multiply(left, right, product);
            Add(weight, product);
        }

        mass.Space.Return(product);
    }
}
