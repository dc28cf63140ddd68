using RationalPure.Operators;

namespace Examples;

/// <summary>Two threads that stand for the ranks of a distributed run.</summary>
internal static class TwoRanks
{
    /// <summary>Runs the work on each one's slice of a matrix. The second starts at the row <paramref name="split"/>.</summary>
    public static async Task<T[]> Run<T>(CsrMatrix matrix, int split, Func<SymmetricOperator, Range, T> work)
    {
        int[] ends = [0, split, matrix.Size];
        var shared = new double[matrix.Size];
        var parts = new double[2];
        using var barrier = new Barrier(2);
        var ranks = Enumerable
            .Range(0, 2)
            .Select(rank => Task.Factory.StartNew(() => RunRank(rank), TaskCreationOptions.LongRunning));
        return await Task.WhenAll(ranks);

        T RunRank(int rank)
        {
            var rows = ends[rank]..ends[rank + 1];
            return work(SymmetricOperator.FromSlice(ends[rank + 1] - ends[rank], ends[rank], Multiply, Sum), rows);

            double Sum(double value) => Exchange(() => parts[rank] = value, () => parts[0] + parts[1]);

            void Multiply(double[] x, double[] y) =>
                Gallery.Times(matrix, Exchange(() => x.CopyTo(shared, ends[rank]), shared.ToArray))[rows].CopyTo(y, 0);
        }

        TValue Exchange<TValue>(Action write, Func<TValue> read)
        {
            write();
            Assert.True(barrier.SignalAndWait(TimeSpan.FromMinutes(1)));
            var value = read();
            Assert.True(barrier.SignalAndWait(TimeSpan.FromMinutes(1)));
            return value;
        }
    }
}
