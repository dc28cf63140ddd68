using RationalPure.Core;
using RationalPure.Operators;

namespace RationalPure;

/// <summary>
/// Several functions of one operator, such as many times of a heat flow or many powers, on one set of solves. Set it up
/// once, then apply it from any number of threads.
/// </summary>
public sealed class MatrixFunctionFamily
{
    private readonly Evaluator evaluator;

    private MatrixFunctionFamily(Evaluator evaluator) => this.evaluator = evaluator;

    /// <summary>Sets up each function, to the options' tolerance; null means <see cref="MatrixFunctionOptions.Default"/>.</summary>
    /// <exception cref="ArgumentException">
    /// There is no function, an operator is indefinite, their sizes disagree, or a function is not finite on the spectrum.
    /// </exception>
    public static MatrixFunctionFamily Create(
        IEnumerable<Func<double, double>> functions,
        SymmetricOperator matrix,
        MatrixFunctionOptions? options = null,
        CancellationToken cancellationToken = default
    ) => new(new(Require.Functions(functions), null, matrix, options, cancellationToken));

    /// <summary>Each function's result for b, in the order of the functions.</summary>
    /// <exception cref="ArgumentException">As for <see cref="MatrixFunction.Apply"/>.</exception>
    public IReadOnlyList<ApplyResult> Apply(IEnumerable<double> b, CancellationToken cancellationToken = default) =>
        Array.ConvertAll(evaluator.Apply([b], isDual: false, cancellationToken), own => own[0]);

    /// <summary>For each function, its result for each vector.</summary>
    /// <exception cref="ArgumentException">As for <see cref="MatrixFunction.Apply"/>.</exception>
    public IReadOnlyList<IReadOnlyList<ApplyResult>> ApplyAll(
        IEnumerable<double[]> vectors,
        CancellationToken cancellationToken = default
    ) => evaluator.Apply(vectors ?? throw new ArgumentNullException(nameof(vectors)), isDual: false, cancellationToken);
}
