namespace ClusterChecks;

/// <summary>PETSc's <c>-malloc_dump</c> lists whatever these leave behind.</summary>
internal sealed class Lifetimes(Slicing ranks)
{
    private static readonly Grid Grid = new(40);

    public void A_function_of_a_disposed_matrix_is_refused()
    {
        using var matrix = ranks.Part(Grid.Matrix());
        var mass = ranks.Part(Grid.Matrix(4));
        var function = MatrixFunction.Create(Math.Sqrt, matrix, MatrixFunctionOptions.Default.WithMass(mass));
        mass.Dispose();
        mass.Dispose();
        Assert.Throws<ObjectDisposedException>(() => function.Apply(ranks.Part(Grid.Rough())));
    }

    public void The_session_frees_a_matrix_that_is_left()
    {
        var function = MatrixFunction.Create(Math.Sqrt, ranks.Part(Grid.Matrix()));
        ranks.Expect(Grid.Series(Math.Sqrt), function.Apply(ranks.Part(Grid.Series(_ => 1))));
    }
}
