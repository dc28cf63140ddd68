using System.Runtime.CompilerServices;

namespace RationalPure.Operators;

/// <summary>A null vector and M times it, on the rows of one connected component.</summary>
internal sealed record NullMode(int[] Rows, double[] Vector, double[] Dual)
{
    /// <summary>Whether it is the constant, and that is exactly null.</summary>
    public bool IsConstant { get; init; }
}

/// <summary>
/// Vectors N that A takes to zero, orthonormal in the inner product of M, and the one way to split them off a vector.
/// Immutable; no operation allocates.
/// </summary>
internal sealed class NullSpace(VectorSpace space, NullMode[] modes)
{
    public IReadOnlyList<NullMode> Modes => modes;

    public bool IsEmpty => modes.Length == 0;

    public bool HasOnlyConstants { get; } = Array.TrueForAll(modes, mode => mode.IsConstant);

    /// <summary>A bound on the sine of the angle to the true null space, beyond the rounding of N's entries.</summary>
    public double Angle { get; init; }

    /// <summary>Whether A·N is zero to double precision, so that a solver keeps clear of N without being made to.</summary>
    public bool IsSharp { get; init; } = true;

    /// <summary>x −= N·Nᵀ·M·x.</summary>
    public void Remove(double[] vector)
    {
        foreach (var mode in modes)
        {
            Add(-Amount(mode.Rows, mode.Dual, vector), mode.Rows, mode.Vector, vector);
        }
    }

    /// <summary>b −= M·N·Nᵀ·b, for a load b, which is M times a vector. N·Nᵀ·b is added to <paramref name="nullPart"/>.</summary>
    public void RemoveFromLoad(double[] load, double[]? nullPart = null)
    {
        foreach (var mode in modes)
        {
            double amount = Amount(mode.Rows, mode.Vector, load);
            Add(-amount, mode.Rows, mode.Dual, load);
            if (nullPart is not null)
            {
                Add(amount, mode.Rows, mode.Vector, nullPart);
            }
        }
    }

    /// <summary>
    /// Takes the null part out to the precision of what is left. A projection that shortens a vector much leaves
    /// rounding in the null space, so it is repeated, after Kahan and Parlett.
    /// </summary>
    public void RemoveWholly(double[] vector, bool isLoad)
    {
        const double Shortened = 0.01;
        const double Vanished = 1e-200;
        if (IsEmpty)
        {
            return;
        }

        double first = space.Largest(vector);
        double left = first;
        double before;
        do
        {
            before = left;
            if (isLoad)
            {
                RemoveFromLoad(vector);
            }
            else
            {
                Remove(vector);
            }

            left = space.Largest(vector);
        } while (left < Shortened * before && left > Vanished * first);

        if (left <= Vanished * first)
        {
            Array.Clear(vector);
        }
    }

    // Every entry of a constant mode gets the same double, so that rounding cannot make a constant uneven.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add(double amount, int[] rows, double[] direction, double[] vector)
    {
        for (int k = 0; k < rows.Length; k++)
        {
            vector[rows[k]] += amount * direction[k];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Amount(int[] rows, double[] test, double[] vector)
    {
        var sum = default(ExactSum);
        for (int k = 0; k < rows.Length; k++)
        {
            sum = sum.Plus(test[k], vector[rows[k]]);
        }

        return space.SumOverRanks(sum.Value);
    }
}
