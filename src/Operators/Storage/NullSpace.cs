using RationalPure.Core.Numerics;

namespace RationalPure.Operators;

/// <summary>Vectors that A takes to zero, orthonormal in the inner product of M.</summary>
internal sealed class NullSpace
{
    // Assembly leaves a few roundings in a sum that should be zero.
    private const double RowSumTolerance = 64 * Simd.Epsilon;

    // Those roundings mostly cancel over a component. What is left beyond this is a true eigenvalue.
    private const double MeanTolerance = 4 * Simd.Epsilon;

    // A vector that keeps less than this of its length beside the others is one of them.
    private const double Independence = 1e-6;

    private readonly VectorSpace space;
    private readonly List<Mode> modes = [];

    private NullSpace(VectorSpace space) => this.space = space;

    public IReadOnlyList<Mode> Modes => modes;

    /// <summary>The constant on each connected component whose rows all sum to zero. Null if there is none.</summary>
    public static NullSpace? Detect(StoredPencil pencil)
    {
        var (sums, masses) = (pencil.Sums, pencil.MassSums?.Total ?? pencil.MassDiagonal);
        if (!sums.Total.Where((total, row) => Math.Abs(total) <= RowSumTolerance * sums.Diagonal[row]).Any())
        {
            return null;
        }

        // Links of M alone count too, since a mode must be orthogonal to the other components.
        var (order, starts) = BreadthFirst.Of(pencil.Matrix, countsZeros: pencil.Masses is not null);
        var found = new NullSpace(new(pencil.Size));
        for (int component = 0; component < starts.Count - 1; component++)
        {
            var rows = new ArraySegment<int>(order, starts[component], starts[component + 1] - starts[component]);
            if (
                rows.All(row => Math.Abs(sums.Total[row]) <= RowSumTolerance * sums.Diagonal[row])
                && Math.Abs(rows.Sum(row => sums.Total[row])) <= MeanTolerance * rows.Sum(row => sums.Diagonal[row])
            )
            {
                int[] sorted = [.. rows.Order()];
                double height = 1 / Math.Sqrt(sorted.Sum(row => masses[row]));
                found.modes.Add(
                    new(
                        Array.ConvertAll(sorted, pencil.Original),
                        Array.ConvertAll(sorted, _ => height),
                        Array.ConvertAll(sorted, row => height * masses[row])
                    )
                );
            }
        }

        return found.modes.Count > 0 ? found : null;
    }

    /// <summary>The span of these vectors, by Gram and Schmidt's process taken twice. Null if they are all zero.</summary>
    public static NullSpace? Spanning(
        IEnumerable<IReadOnlyList<double>> vectors,
        VectorSpace space,
        Func<double[], double[]> timesMass
    )
    {
        var span = new NullSpace(space);
        int[] all = [.. Enumerable.Range(0, space.Size)];
        foreach (double[] vector in vectors.Select(vector => vector.ToArray()))
        {
            space.Normalise(vector);
            double before = space.Dot(vector, timesMass(vector));
            span.Remove(vector);
            span.Remove(vector);
            double after = space.Dot(vector, timesMass(vector));
            if (after > Independence * Independence * before)
            {
                Simd.Scale(1 / Math.Sqrt(after), vector);
                span.modes.Add(new(all, vector, timesMass(vector)));
            }
        }

        return span.modes.Count > 0 ? span : null;
    }

    /// <summary>Takes the null part out of a vector.</summary>
    public void Remove(double[] vector) => modes.ForEach(mode => Subtract(mode.Rows, mode.Dual, mode.Vector, vector));

    /// <summary>Takes it out of a load, which is M times a vector.</summary>
    public void RemoveFromLoad(double[] load) =>
        modes.ForEach(mode => Subtract(mode.Rows, mode.Vector, mode.Dual, load));

    private void Subtract(int[] rows, double[] test, double[] direction, double[] vector)
    {
        var sum = default(ExactSum);
        for (int k = 0; k < rows.Length; k++)
        {
            sum = sum.Plus(test[k], vector[rows[k]]);
        }

        double amount = space.SumOverRanks(sum.High + sum.Low);
        for (int k = 0; k < rows.Length; k++)
        {
            vector[rows[k]] -= amount * direction[k];
        }
    }

    /// <summary>A null vector and M times it, on the rows where they are not zero.</summary>
    public sealed record Mode(int[] Rows, double[] Vector, double[] Dual);
}
