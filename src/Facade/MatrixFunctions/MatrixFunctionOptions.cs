using RationalPure.Core;
using RationalPure.Operators;

namespace RationalPure;

/// <summary>
/// How to apply a function of a matrix. Immutable: start from <see cref="Default"/>; each <c>With…</c> checks its
/// argument and returns a copy.
/// </summary>
public sealed record MatrixFunctionOptions
{
    private MatrixFunctionOptions() { }

    /// <summary>Relative error 1e-8, no mass matrix, an estimated spectrum, and conjugate gradients.</summary>
    public static MatrixFunctionOptions Default { get; } = new();

    /// <summary>The error to reach.</summary>
    public double Tolerance { get; private init; } = 1e-8;

    /// <summary>Whether the error is relative to the result, or absolute: relative to b.</summary>
    public ErrorKind ErrorKind { get; private init; } = ErrorKind.Relative;

    /// <summary>The interval that the caller says holds the spectrum, if any.</summary>
    public Interval? Spectrum { get; private init; }

    /// <summary>The most iterations of any one solve.</summary>
    public int MaxIterations { get; private init; } = 100_000;

    /// <summary>The mass matrix, or null for the identity.</summary>
    public SymmetricOperator? Mass { get; private init; }

    /// <summary>The solver for the shifted systems, if one was given.</summary>
    public IShiftedSolver? Solver { get; private init; }

    /// <summary>Aims at ‖x − f(A)b‖ ≤ tolerance·‖f(A)b‖. With a mass matrix, norms are those of M.</summary>
    public MatrixFunctionOptions WithTolerance(double tolerance) =>
        this with
        {
            Tolerance = Require.Positive(tolerance, "tolerance"),
        };

    /// <summary>
    /// Aims at ‖x − f(A)b‖ ≤ tolerance·‖b‖ instead, for an f that vanishes or changes sign on the spectrum.
    /// </summary>
    public MatrixFunctionOptions WithAbsoluteError() => this with { ErrorKind = ErrorKind.Absolute };

    /// <summary>Applies f(M⁻¹A), for an SPD <paramref name="mass"/> matrix M.</summary>
    public MatrixFunctionOptions WithMass(SymmetricOperator mass) =>
        this with
        {
            Mass = mass ?? throw new ArgumentNullException(nameof(mass)),
        };

    /// <summary>
    /// Fits on this interval, and widens it if it proves too narrow. For a large matrix under the default solver that
    /// saves the estimate, and the error then rests on your lower end: an eigenvalue below it shows only if b excites
    /// it.
    /// </summary>
    public MatrixFunctionOptions WithSpectrum(double lower, double upper) =>
        this with
        {
            Spectrum = Interval.CheckedDomain(
                Require.Positive(lower, "lower end of the spectrum"),
                upper,
                "spectrum",
                nameof(lower)
            ),
        };

    /// <summary>Solves the shifted systems with a factorisation or a solver of the caller's own.</summary>
    public MatrixFunctionOptions WithSolver(IShiftedSolver solver) =>
        this with
        {
            Solver = solver ?? throw new ArgumentNullException(nameof(solver)),
        };

    /// <summary>Gives up on a solve after this many iterations.</summary>
    public MatrixFunctionOptions WithMaxIterations(int iterations) =>
        this with
        {
            MaxIterations = Require.Between(iterations, 1, int.MaxValue, "number of iterations"),
        };
}
