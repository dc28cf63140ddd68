using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RationalPure.Core.Numerics;
using RationalPure.Operators.Shifted;

namespace RationalPure.Operators.Sums;

/// <summary>Chebyshev series in A itself, which need products alone. Those of a stored matrix take several vectors at once.</summary>
internal sealed class PolynomialSum(Pencil pencil, ChebyshevVariable variable, ChebyshevSeries[] series)
    : ChebyshevSum(pencil, variable, series)
{
    public override string Name => "a polynomial";

    protected override (double[][][] Sums, double[][] StepErrors) Recur(
        Operand[] vectors,
        int[] degrees,
        double[] allowed,
        Effort effort,
        Watch watch
    )
    {
        int width = Pencil is { Matrix: CsrMatrix, NullSpace: null } ? Vector<double>.Count : 1;
        double[][][][] blocks =
        [
            .. vectors.Chunk(width).Select(block => Recur(block, block.Length > 1 ? width : 1, degrees, watch)),
        ];
        effort.Iterations += blocks.Length * degrees.Max();

        // A step rounds 2·scale·A·t and 2·offset·t, and no t is longer than b.
        double rounding = Simd.Epsilon * (1 + Math.Abs(Variable.Offset));
        return (
            [.. Series.Select((_, f) => blocks.SelectMany(block => block[f]).ToArray())],
            Array.ConvertAll(vectors, b => Array.ConvertAll(allowed, _ => rounding * b.Norm))
        );
    }

    /// <summary>other = scale·A·current + offset·current − other, over some rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void StepOne(
        SparseRows matrix,
        double[] current,
        double[] other,
        double scale,
        double offset,
        int start,
        int end
    )
    {
        var starts = matrix.Starts;
        ref int columns = ref MemoryMarshal.GetArrayDataReference(matrix.Columns);
        ref double values = ref MemoryMarshal.GetArrayDataReference(matrix.Values),
            x = ref current[0];
        for (nint row = start, k = starts[start]; row < end; row++)
        {
            double sum = 0;
            for (nint stop = starts[row + 1]; k < stop; k++)
            {
                sum = double.MultiplyAddEstimate(
                    Unsafe.Add(ref values, k),
                    Unsafe.Add(ref x, Unsafe.Add(ref columns, k)),
                    sum
                );
            }

            other[row] = scale * sum + (offset * current[row] - other[row]);
        }
    }

    /// <summary>The same with a vector in each SIMD lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void StepBlock(
        SparseRows matrix,
        double[] current,
        double[] other,
        double scale,
        double offset,
        int start,
        int end
    )
    {
        var starts = matrix.Starts;
        ref int columns = ref MemoryMarshal.GetArrayDataReference(matrix.Columns);
        ref double values = ref MemoryMarshal.GetArrayDataReference(matrix.Values);
        ref Vector<double> x = ref Unsafe.As<double, Vector<double>>(ref current[0]),
            y = ref Unsafe.As<double, Vector<double>>(ref other[0]);
        for (nint row = start, k = starts[start]; row < end; row++)
        {
            var sums = Vector<double>.Zero;
            for (nint stop = starts[row + 1]; k < stop; k++)
            {
                sums = Vector.MultiplyAddEstimate(
                    new(Unsafe.Add(ref values, k)),
                    Unsafe.Add(ref x, Unsafe.Add(ref columns, k)),
                    sums
                );
            }

            Unsafe.Add(ref y, row) = scale * sums + (offset * Unsafe.Add(ref x, row) - Unsafe.Add(ref y, row));
        }
    }

    /// <summary>Each function's result for each vector of a block, which is stored row by row at this width.</summary>
    private double[][][] Recur(Operand[] block, int width, int[] degrees, Watch watch)
    {
        var (space, stored) = (Pencil.Space, (Pencil.Matrix as CsrMatrix)?.Rows);
        double[] current = LongArray.Zeroed<double>(checked(space.Size * width)),
            other = LongArray.Zeroed<double>(current.Length),
            product = new double[stored is null ? space.Size : 0];
        for (int v = 0; v < block.Length; v++)
        {
            for (int row = 0; row < space.Size; row++)
            {
                current[row * width + v] = block[v].Primal[row];
            }
        }

        Action<SparseRows, double[], double[], double, double, int, int> step = width == 1 ? StepOne : StepBlock;
        double[][] sums = [.. Series.Select(_ => LongArray.Zeroed<double>(current.Length))];
        space.ForChunks((start, end) => Accumulate(current, 0, start, end));
        for (int k = 1; k <= degrees.Max(); k++, (current, other) = (other, current))
        {
            Report(watch, k);
            double scale = (k == 1 ? 1 : 2) * Variable.Scale,
                offset = (k == 1 ? 1 : 2) * Variable.Offset;
            if (stored is null)
            {
                Pencil.Matrix.Apply(current, product);
            }

            space.ForChunks(
                (start, end) =>
                {
                    for (int row = start; row < end && stored is null; row++)
                    {
                        other[row] = scale * product[row] + (offset * current[row] - other[row]);
                    }

                    if (stored is not null)
                    {
                        step(stored, current, other, scale, offset, start, end);
                    }

                    Accumulate(other, k, start, end);
                }
            );

            // The null space lies outside the interval, where the recurrence would magnify its rounding.
            Pencil.NullSpace?.Remove(other);
        }

        return Array.ConvertAll(sums, sum => block.Select((_, v) => width == 1 ? sum : Column(sum, v)).ToArray());

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void Accumulate(double[] term, int k, int start, int end)
        {
            for (int f = 0; f < sums.Length; f++)
            {
                if (k <= degrees[f])
                {
                    Simd.AddScaled(
                        Series[f].Coefficients[k],
                        term.AsSpan((start * width)..(end * width)),
                        sums[f].AsSpan(start * width)
                    );
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        double[] Column(double[] rows, int v)
        {
            double[] column = space.Create();
            for (int row = 0; row < column.Length; row++)
            {
                column[row] = rows[row * width + v];
            }

            return column;
        }
    }
}
