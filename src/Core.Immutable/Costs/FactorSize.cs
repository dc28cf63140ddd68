using System.Runtime.CompilerServices;

namespace RationalPure.Core.Costs;

/// <summary>The entries of a Cholesky factor, and the floating-point operations that make it: Σ c and Σ c² over its columns' lengths.</summary>
internal readonly record struct FactorSize(double Entries, double Flops)
{
    /// <summary>Columns that are full below their diagonal, down to this many rows past the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static FactorSize OfColumns(double columns, double below)
    {
        double triangle = columns * (columns + 1) / 2;
        double squares = triangle * (2 * columns + 1) / 3;
        return new(triangle + columns * below, squares + (2 * triangle + columns * below) * below);
    }

    public static FactorSize operator +(FactorSize x, FactorSize y) => new(x.Entries + y.Entries, x.Flops + y.Flops);
}
