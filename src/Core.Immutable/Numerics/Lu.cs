namespace RationalPure.Core.Numerics;

/// <summary>LU with row pivoting, in place.</summary>
internal static class Lu
{
    /// <summary>
    /// Factors a square or tall matrix. Step j swaps rows j and <c>pivots[j]</c>. False if it is singular.
    /// </summary>
    public static bool Factor(Scratch matrix, Span<int> pivots)
    {
        for (int j = 0; j < matrix.Columns; j++)
        {
            var column = matrix.Column(j);
            int pivot = pivots[j] = j + Simd.IndexOfMaxAbs(column[j..]);
            if (!double.IsNormal(column[pivot]))
            {
                return false;
            }

            for (int k = 0; k < matrix.Columns; k++)
            {
                (matrix[j, k], matrix[pivot, k]) = (matrix[pivot, k], matrix[j, k]);
            }

            var below = column[(j + 1)..];
            Simd.Scale(1 / column[j], below);
            for (int k = j + 1; k < matrix.Columns; k++)
            {
                Simd.AddScaled(-matrix[j, k], below, matrix.Column(k)[(j + 1)..]);
            }
        }

        return true;
    }

    public static void Solve(Scratch factors, ReadOnlySpan<int> pivots, Span<double> vector)
    {
        for (int j = 0; j < vector.Length; j++)
        {
            (vector[j], vector[pivots[j]]) = (vector[pivots[j]], vector[j]);
        }

        for (int j = 0; j < vector.Length; j++)
        {
            Simd.AddScaled(-vector[j], factors.Column(j)[(j + 1)..], vector[(j + 1)..]);
        }

        Householder.SolveUpper(factors, vector);
    }

    public static void SolveTransposed(Scratch factors, ReadOnlySpan<int> pivots, Span<double> vector)
    {
        Householder.SolveUpperTransposed(factors, vector);
        for (int j = vector.Length - 1; j >= 0; j--)
        {
            vector[j] -= Simd.Dot(factors.Column(j)[(j + 1)..], vector[(j + 1)..]);
        }

        for (int j = vector.Length - 1; j >= 0; j--)
        {
            (vector[j], vector[pivots[j]]) = (vector[pivots[j]], vector[j]);
        }
    }
}
