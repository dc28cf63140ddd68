using System.Numerics;
using System.Runtime.CompilerServices;
using RationalPure.Operators.Lanes;

namespace RationalPure.Operators.Multigrid;

/// <summary>The sweeps of one level, over some rows, with a system in each lane.</summary>
internal abstract class GaussSeidel(SplitMatrix matrix)
{
    // Single precision holds a sum of this many terms to five digits.
    protected const int RowsPerSum = 128;

    public Vector<float> Shifts { get; set; }

    public LaneArray<Vector<float>> Load { get; } = new(matrix.Rows.Length);

    public LaneArray<Vector<float>> Solution { get; set; } = new(matrix.Rows.Length);

    protected SplitMatrix Matrix => matrix;

    public static GaussSeidel On(SplitMatrix matrix) =>
        matrix.Lower.Masses.Length > 0 ? new Kernels<FullMass>(matrix) : new Kernels<DiagonalMass>(matrix);

    /// <summary>A forward sweep from zero.</summary>
    public abstract void Forward(int start, int end);

    /// <summary>Adds Pᵀ times the residual of the forward sweep, which is U·x, to the coarse load.</summary>
    public abstract void Restrict(int start, int end, SingleRows prolongation, LaneArray<Vector<float>> coarse);

    /// <summary>A backward sweep. Returns load·solution.</summary>
    public abstract Wide Backward(int start, int end);

    /// <summary>
    /// Replaces the load by the residual. It is summed from differences, since rounded entries would swamp the product
    /// with a smooth solution.
    /// </summary>
    public abstract void TakeResidual(int start, int end);

    /// <summary>
    /// Sets p to the solution plus <paramref name="beta"/>·p, and returns p·(A + shift·M)·p, again from differences. The
    /// rows must be visited in the order of a forward sweep.
    /// </summary>
    public abstract Wide Aim(
        int start,
        int end,
        Vector<float> beta,
        Vector<float> shifts,
        LaneArray<Vector<float>> direction
    );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Prolong(int start, int end, SingleRows prolongation, LaneArray<Vector<float>> coarse)
    {
        var rows = new RowReader(prolongation);
        ref Vector<float> x = ref Solution.First,
            correction = ref coarse.First;
        for (nint row = start; row < end; row++)
        {
            Unsafe.Add(ref x, row) = rows.AddProduct<DiagonalMass>(
                row,
                default,
                ref correction,
                Unsafe.Add(ref x, row)
            );
        }
    }

    private sealed class Kernels<TMass>(SplitMatrix matrix) : GaussSeidel(matrix)
        where TMass : struct, IMassKind
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Forward(int start, int end)
        {
            var (shifts, rows) = (Shifts, Matrix.Rows);
            var lower = new RowReader(Matrix.Lower);
            ref Vector<float> x = ref Solution.First,
                b = ref Load.First;
            for (nint row = start; row < end; row++)
            {
                Unsafe.Add(ref x, row) =
                    rows[row].InverseDiagonal(shifts)
                    * lower.AddProduct<TMass>(row, shifts, ref x, Unsafe.Add(ref b, row));
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Restrict(int start, int end, SingleRows prolongation, LaneArray<Vector<float>> coarse)
        {
            var shifts = Shifts;
            RowReader upper = new(Matrix.Upper),
                transfer = new(prolongation);
            ref Vector<float> x = ref Solution.First,
                load = ref coarse.First;
            for (nint row = start; row < end; row++)
            {
                transfer.Scatter(row, upper.AddProduct<TMass>(row, shifts, ref x, default), ref load);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override Wide Backward(int start, int end)
        {
            var (shifts, rows, total) = (Shifts, Matrix.Rows, default(Wide));
            RowReader lower = new(Matrix.Lower),
                upper = new(Matrix.Upper);
            ref Vector<float> x = ref Solution.First,
                b = ref Load.First;
            for (nint row = end - 1; row >= start; )
            {
                var part = Vector<float>.Zero;
                for (nint last = Math.Max(start, row - RowsPerSum); row >= last; row--)
                {
                    var load = Unsafe.Add(ref b, row);
                    var sum = upper.AddProduct<TMass>(
                        row,
                        shifts,
                        ref x,
                        lower.AddProduct<TMass>(row, shifts, ref x, load)
                    );
                    part = Vector.MultiplyAddEstimate(
                        load,
                        Unsafe.Add(ref x, row) = rows[row].InverseDiagonal(shifts) * sum,
                        part
                    );
                }

                total += Wide.Of(part);
            }

            return total;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void TakeResidual(int start, int end)
        {
            var (shifts, rows) = (Shifts, Matrix.Rows);
            RowReader lower = new(Matrix.Lower),
                upper = new(Matrix.Upper);
            ref Vector<float> x = ref Solution.First,
                b = ref Load.First;
            for (nint row = start; row < end; row++)
            {
                var sum = Unsafe.Add(ref b, row) - rows[row].Sum(shifts) * Unsafe.Add(ref x, row);
                sum = lower.AddDifferences<TMass>(row, shifts, ref x, sum, squared: false);
                Unsafe.Add(ref b, row) = upper.AddDifferences<TMass>(row, shifts, ref x, sum, squared: false);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override Wide Aim(
            int start,
            int end,
            Vector<float> beta,
            Vector<float> shifts,
            LaneArray<Vector<float>> direction
        )
        {
            var (rows, total) = (Matrix.Rows, default(Wide));
            var lower = new RowReader(Matrix.Lower);
            ref Vector<float> x = ref Solution.First,
                p = ref direction.First;
            for (nint row = start; row < end; )
            {
                var part = Vector<float>.Zero;
                for (nint stop = Math.Min(end, row + RowsPerSum); row < stop; row++)
                {
                    var own = Unsafe.Add(ref p, row) = Vector.MultiplyAddEstimate(
                        beta,
                        Unsafe.Add(ref p, row),
                        Unsafe.Add(ref x, row)
                    );
                    part += lower.AddDifferences<TMass>(
                        row,
                        shifts,
                        ref p,
                        rows[row].Sum(shifts) * own * own,
                        squared: true
                    );
                }

                total += Wide.Of(part);
            }

            return total;
        }
    }
}
