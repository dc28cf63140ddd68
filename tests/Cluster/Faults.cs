using RationalPure.Operators;

namespace ClusterChecks;

/// <summary>What goes wrong on the last rank alone must throw on all, and leave them able to go on.</summary>
internal sealed class Faults(Slicing ranks)
{
    private static readonly Grid Grid = new(40);

    public void Bad_rows_are_named()
    {
        Names<ArgumentException>("column 99", () => ranks.Petsc.Matrix([0, 1], [ranks.IsLast ? 99 : 0], [1]));
        Names<ArgumentException>("is NaN", () => ranks.Petsc.Matrix([0, 1], [0], [ranks.IsLast ? double.NaN : 1]));
        Names<ArgumentException>("row starts", () => ranks.Petsc.Matrix(ranks.IsLast ? [0, 2] : [0, 1], [0], [1]));
        Names<ArgumentException>("block size", () => ranks.Petsc.Matrix([0, 1], [0], [1], ranks.IsLast ? 2 : 1));
        Names<ArgumentException>("but have 0", () => ranks.Petsc.Matrix([0], [], []));
    }

    public void A_matrix_that_is_unsymmetric_or_indefinite_is_refused()
    {
        using var unsymmetric = ranks.IsLast
            ? ranks.Petsc.Matrix([0, 2, 3], [0, 1, 1], [2, 1, 2])
            : ranks.Petsc.Matrix([0], [], []);
        Names<ArgumentException>("not symmetric", () => MatrixFunction.Create(Math.Sqrt, unsymmetric));
        using var indefinite = ranks.Part(Grid.Matrix(-0.05));
        Names<ArgumentException>("not positive definite", () => MatrixFunction.Create(Math.Sqrt, indefinite));
        var heat = MatrixFunction.Create(Math.Exp, indefinite, MatrixFunctionOptions.Default.WithIndefiniteAllowed());
        ranks.Expect(Grid.Series(z => Math.Exp(z - 0.05)), heat.Apply(ranks.Part(Grid.Series(_ => 1))));
    }

    public void A_bad_vector_is_named()
    {
        using var matrix = ranks.Part(Grid.Matrix());
        var function = MatrixFunction.Create(Math.Sqrt, matrix, 0.1);
        double[] b = ranks.Part(Grid.Rough());
        double[] wrong = ranks.IsLast ? [] : b;
        Assert.Throws<ArgumentException>(() => function.Apply(wrong));
        Names<ArgumentException>("null", () => function.ApplyAll(ranks.IsLast ? null! : [b]));
        Names<ArgumentException>("destination", () => function.ApplyInto(b, wrong));
        Names<ArgumentException>("must have", () => function.AsPreconditioner().Apply(wrong, b));
        Names<ArgumentException>("has size", () => matrix.Multiply(wrong, [.. b]));
    }

    public void An_exception_from_f_reaches_all_at_any_of_its_calls()
    {
        using var matrix = ranks.Part(Grid.Matrix());
        foreach (int culprit in new[] { 0, ranks.Petsc.RankCount - 1 })
        {
            foreach (int goodCalls in new[] { 0, 30, 200 })
            {
                int calls = 0;
                Names<InvalidOperationException>("out of order", () =>
                    MatrixFunction.Create(
                        z =>
                            ranks.Petsc.Rank == culprit && calls++ >= goodCalls
                                ? throw new InvalidOperationException("out of order")
                                : Math.Sqrt(z),
                        matrix
                    )
                );
            }
        }

        Names<ArgumentException>("NaN", () => MatrixFunction.Create(z => ranks.IsLast ? double.NaN : z, matrix));
    }

    public void One_rank_can_cancel_all_at_any_report()
    {
        using var matrix = ranks.Part(Grid.Matrix());
        foreach (int reports in new[] { 0, 10, 45, 60, 90, 120 })
        {
            using var source = new CancellationTokenSource();
            var options = MatrixFunctionOptions.Default.WithProgress(
                new Countdown(reports, ranks.IsLast ? source : null)
            );
            Assert.ThrowsAny<OperationCanceledException>(() =>
                MatrixFunction
                    .Create(Math.Sqrt, matrix, options, source.Token)
                    .Apply(ranks.Part(Grid.Rough()), source.Token)
            );
        }

        ranks.Expect(
            Grid.Series(Math.Sqrt),
            MatrixFunction.Create(Math.Sqrt, matrix).Apply(ranks.Part(Grid.Series(_ => 1)))
        );
    }

    public void A_rank_that_leaves_early_fails_the_others()
    {
        using var matrix = ranks.Part(Grid.Matrix());
        if (!ranks.IsLast)
        {
            Names<InvalidOperationException>("out of step", () => MatrixFunction.Create(Math.Sqrt, matrix));
        }
    }

    public void Dotnet_keeps_its_signals()
    {
        double[]? none = ranks.Petsc.Rank < 0 ? [] : null;
        Assert.Throws<NullReferenceException>(() => none!.Length);
        Names<InvalidOperationException>("only once", () => PetscSession.Start());
    }

    private static void Names<T>(string cause, Action call)
        where T : Exception => Assert.Contains(cause, Assert.ThrowsAny<T>(call).Message, StringComparison.Ordinal);

    private sealed class Countdown(int reports, CancellationTokenSource? source) : IProgress<SolveProgress>
    {
        private int left = reports;

        public void Report(SolveProgress value) => (left-- == 0 ? source : null)?.Cancel();
    }
}
