using RationalPure.Operators;

namespace Examples;

public class CholeskyFactorTests
{
    private static readonly Grid Square = new(150);
    private static readonly CsrMatrix Pair = CsrMatrix.FromEntries(2, [0, 0, 1, 1], [0, 1, 0, 1], [10, 6, 6, 10]);

    [Fact]
    public void The_smallest_matrices_have_their_factors()
    {
        using var one = CholeskyFactor.Create(4 * CsrMatrix.Identity(1));
        Assert.Equal([0.5], one.Solve([2]));
        Assert.Equal([0.25], one.InverseDiagonal());
        Assert.Empty(one.SolveAll([]));
        Assert.Empty(one.InverseEntries([], []));

        using var two = CholeskyFactor.Create(Pair);
        Close.To(Math.Log(64), two.LogDeterminant, 1e-15);
        Close.To([-6.0 / 64, 10.0 / 64], two.InverseEntries([0, 1], [1, 1]), 1e-15);
    }

    [Fact]
    public void Threads_share_an_ordering_and_a_factor_and_disposal_spoils_no_other()
    {
        var matrix = Square.Matrix();
        var ordering = CholeskyOrdering.Create(matrix);
        using var kept = ordering.Factor(matrix);
        double[] b = Square.Series(_ => 1);
        Parallel.For(1, 9, shift =>
        {
            var factor = ordering.Factor(matrix + shift * CsrMatrix.Identity(Square.Size));
            Close.To(Square.Series(z => 1 / (z + shift)), factor.Solve(b), 1e-12);
            Close.To(Square.Diagonal(z => 1 / z), kept.InverseDiagonal(), 1e-10);
            Close.To(Square.Series(z => 1 / z), kept.Solve(b), 1e-10);
            factor.Dispose();
            factor.Dispose();
            Assert.Throws<ObjectDisposedException>(() => factor.Solve(b));
            Close.To(Square.Trace(z => Math.Log(z + shift)), factor.LogDeterminant, 1e-12);
        });
    }

    [Fact]
    public void The_next_factor_takes_the_memory_of_one_that_was_disposed_of()
    {
        var matrix = Square.Matrix();
        var ordering = CholeskyOrdering.Create(matrix);
        ordering.Factor(matrix).Dispose();
        long before = GC.GetAllocatedBytesForCurrentThread();
        ordering.Factor(matrix).Dispose();
        Close.AtMost(GC.GetAllocatedBytesForCurrentThread() - before, ordering.FactorEntries * sizeof(double) / 8.0);
    }

    [Fact]
    public void A_zero_outside_the_pattern_and_an_entry_without_its_mirror_do_no_harm()
    {
        var lopsided = CsrMatrix.FromEntries(2, [0, 1, 0], [0, 1, 1], [2, 4, 0]);
        Close.To([0.5, 0.25], CholeskyOrdering.Create(CsrMatrix.Identity(2)).Factor(lopsided).Solve([1, 1]), 1e-15);
        Close.To([1.0 / 16, 1.0 / 16], CholeskyOrdering.Create(lopsided).Factor(Pair).Solve([1, 1]), 1e-15);
        Close.To(
            [1.0 / 16, 1.0 / 16],
            CholeskyOrdering.Create(CsrMatrix.FromEntries(2, [0, 1], [1, 0], [1, 1])).Factor(Pair).Solve([1, 1]),
            1e-15
        );
    }

    [Fact]
    public void Bad_input_is_named()
    {
        var ordering = CholeskyOrdering.Create(Pair);
        using var factor = ordering.Factor(Pair);
        Refusal.Names("6 at (0, 1), outside the pattern", () =>
            CholeskyOrdering.Create(CsrMatrix.Identity(2)).Factor(Pair)
        );
        Refusal.Names("for size 2, but the matrix has size 3", () => ordering.Factor(CsrMatrix.Identity(3)));
        Refusal.Names("indefinite or singular", () => ordering.Factor(Pair - 5 * CsrMatrix.Identity(2)));
        Refusal.Names("-10 on its diagonal, at (0, 0)", () => ordering.Factor(-Pair));
        Refusal.Names("size 2, but the vector has 1", () => factor.Solve([1]));
        Refusal.Names("b[1] is NaN", () => factor.SolveAll([
                [1, double.NaN],
            ]));
        Refusal.Names("column must be between 0 and 1, but is 2", () => factor.InverseEntries([0], [2]));
        Refusal.Names("1 rows but 2 columns", () => factor.InverseEntries([0], [0, 1]));
        Refusal.Names("one size, but have 2 and 3", () => Pair + CsrMatrix.Identity(3));
        Refusal.Names("must be finite, but is NaN", () => double.NaN * Pair);
        Refusal.Names("(0, 0) is Infinity", () => 1e308 * Pair);
        Refusal.Names("(0, 0) is Infinity", () => 1e307 * Pair + 1e307 * Pair);
        Refusal.Names("row must be between 0 and 1, but is -1", () => Pair[-1, 0]);
        Refusal.Names("diagonal[1] is NaN", () => CsrMatrix.FromDiagonal([1, double.NaN]));
        Close.To([1.0 / 16, 1.0 / 16], factor.Solve([1, 1]), 1e-15);
    }

    [Fact]
    public void A_factor_that_cannot_fit_is_refused_with_its_size()
    {
        // On a random graph, a good part of the factor is dense.
        const int Vertices = 400_000;
        var random = new Random(1);
        var graph = Gallery.Laplacian(
            Vertices,
            [.. Enumerable.Range(0, 3 * Vertices).Select(k => (k / 3, random.Next(Vertices), 1.0))]
        );
        Refusal.Names("GB, which is too large", () => CholeskyOrdering.Create(graph));
    }

    [Fact]
    public void Each_long_call_can_be_cancelled_and_then_made_again()
    {
        var cancelled = new CancellationToken(canceled: true);
        var ordering = CholeskyOrdering.Create(Pair);
        using var factor = ordering.Factor(Pair);
        Assert.ThrowsAny<OperationCanceledException>(() => CholeskyOrdering.Create(Pair, cancelled));
        Assert.ThrowsAny<OperationCanceledException>(() => ordering.Factor(Pair, cancelled));
        Assert.ThrowsAny<OperationCanceledException>(() =>
            factor.SolveAll(
                [
                    [1, 1],
                ],
                cancelled
            )
        );
        Assert.ThrowsAny<OperationCanceledException>(() => factor.InverseDiagonal(cancelled));
        Close.To([10.0 / 64, 10.0 / 64], factor.InverseDiagonal(), 1e-15);
    }
}
