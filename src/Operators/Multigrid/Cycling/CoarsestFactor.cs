using System.Numerics;
using System.Runtime.CompilerServices;
using RationalPure.Operators.Lanes;

namespace RationalPure.Operators.Multigrid;

/// <summary>A + shift·M = L·D·Lᵀ for the few rows of the last level, dense, with a shift in each lane. Immutable.</summary>
internal sealed class CoarsestFactor
{
    // A smaller pivot is a null vector's, and single precision would leave more noise than that in its load.
    private const double LeastPivot = 1e-10;

    // The rows of −L, each with 1/D at its end.
    private readonly Wide[][] rows;

    public CoarsestFactor(StoredPencil pencil, Wide shifts)
    {
        var (starts, columns, values, size) = pencil.Matrix;
        rows = new Wide[size][];
        for (int i = 0; i < size; i++)
        {
            rows[i] = new Wide[i + 1];
            for (int k = starts[i]; k < starts[i + 1]; k++)
            {
                if (columns[k] < i)
                {
                    rows[i][columns[k]] = Wide.All(values[k]).Plus(shifts, Wide.All(pencil.Masses?[k] ?? 0));
                }
            }

            Eliminate(rows[i], Wide.All(pencil.Sums.Diagonal[i]).Plus(shifts, Wide.All(pencil.MassDiagonal[i])));
        }
    }

    /// <summary>Writes the solution for a load that has been multiplied by <paramref name="scale"/>, and returns their product.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Wide Solve<T>(ReadOnlySpan<Vector<T>> load, double scale, Span<Vector<T>> solution)
        where T : unmanaged
    {
        Span<Wide> x = stackalloc Wide[rows.Length];
        for (int i = 0; i < x.Length; i++)
        {
            x[i] = Precision<T>.Widen(load[i]) * Wide.All(1 / scale);
        }

        SolveInPlace(x);
        var product = default(Wide);
        for (int i = x.Length - 1; i >= 0; i--)
        {
            solution[i] = Precision<T>.From(x[i]);
            product = product.Plus(Precision<T>.Widen(load[i]), x[i]);
        }

        return product;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SolveInPlace(Span<Wide> x)
    {
        for (int i = 0; i < x.Length; i++)
        {
            x[i] = PlusDot(x[i], rows[i], x[..i]);
        }

        for (int i = 0; i < x.Length; i++)
        {
            x[i] *= rows[i][i];
        }

        for (int i = x.Length - 1; i >= 0; i--)
        {
            for (int j = 0; j < i; j++)
            {
                x[j] = x[j].Plus(rows[i][j], x[i]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Wide PlusDot(Wide sum, ReadOnlySpan<Wide> row, ReadOnlySpan<Wide> x)
    {
        for (int k = 0; k < x.Length; k++)
        {
            sum = sum.Plus(row[k], x[k]);
        }

        return sum;
    }

    /// <summary>A pivot that is too small is replaced by its diagonal entry. A row of zeros is left out.</summary>
    private static double InversePivot(double pivot, double diagonal)
    {
        if (pivot > LeastPivot * diagonal)
        {
            return 1 / pivot;
        }

        return diagonal > 0 ? 1 / diagonal : 0;
    }

    /// <summary>Turns a row of the matrix into that of the factor.</summary>
    private void Eliminate(Wide[] row, Wide diagonal)
    {
        for (int j = 1; j < row.Length - 1; j++)
        {
            row[j] = PlusDot(row[j], rows[j], row.AsSpan(0, j));
        }

        var pivot = diagonal;
        for (int j = 0; j < row.Length - 1; j++)
        {
            var multiplier = row[j] * rows[j][j] * Wide.All(-1);
            pivot = pivot.Plus(multiplier, row[j]);
            row[j] = multiplier;
        }

        row[^1] = Wide.Of(lane => InversePivot(pivot[lane], diagonal[lane]));
    }
}
