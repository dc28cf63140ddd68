using System.Numerics;
using System.Runtime.CompilerServices;
using RationalPure.Operators.Lanes;

namespace RationalPure.Operators.Direct;

/// <summary>A + shift·M = L·Lᵀ, in the order of a pattern. Immutable, and safe to solve with from several threads.</summary>
/// <param name="Pattern">The pattern.</param>
/// <param name="Shift">The shift.</param>
/// <param name="Entries">L's panels, with its diagonal inverted. What lies above the diagonal has no meaning.</param>
internal sealed record CholeskyFactor(CholeskyPattern Pattern, double Shift, LaneArray<Vector<double>> Entries)
{
    /// <summary>log det(L·Lᵀ), and the sum of its terms' magnitudes, to which its rounding is proportional.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Value, double Magnitude) LogDeterminant()
    {
        var sum = default(ExactSum);
        double magnitude = 0;
        foreach (var panel in Pattern.Panels)
        {
            var block = panel.In(Entries);
            for (int column = 0; column < panel.Width; column++)
            {
                double term = -2 * Math.Log(block[column * (panel.Stride * Vector<double>.Count + 1)]);
                sum = sum.Plus(1, term);
                magnitude += Math.Abs(term);
            }
        }

        return (sum.Value, magnitude);
    }

    /// <summary>Writes the solution for a load, both in the caller's order of rows. The two may be the same.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(double[] load, double[] solution)
    {
        var substitution = Pattern.Vectors.Rent();
        var x = substitution.X.Span;
        int[] originals = Pattern.Pencil.Order!;
        for (int column = 0; column < originals.Length; column++)
        {
            x[column] = load[originals[column]];
        }

        substitution.Solve(Entries);
        for (int column = 0; column < originals.Length; column++)
        {
            solution[originals[column]] = x[column];
        }

        Pattern.Vectors.Return(substitution);
    }
}
