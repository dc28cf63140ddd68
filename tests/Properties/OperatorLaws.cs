using MathNet.Numerics.LinearAlgebra;
using RationalPure.Cholesky;
using RationalPure.Operators;

namespace Properties;

public class OperatorLaws
{
    // The dense reference is itself only this good at a condition number of 1e7.
    private const double ReferenceError = 1e-9;

    [Law(100)]
    public void The_error_is_within_its_estimate_and_that_within_the_tolerance(MatrixCase c, bool isDirect, bool isDual)
    {
        var function = c.Create(c.F, isDirect ? c.Options.WithSolver(new CholeskySolver()) : c.Options);
        var result = isDual ? function.ApplyDual(c.B) : function.Apply(c.B);
        Assert.Equal(ApplyStatus.Converged, result.Status);
        Close.AtMost(result.EstimatedError, c.Tolerance);
        Close.AtMost(c.Distance(c.Exact(c.F, isDual), result.Vector), result.EstimatedError + ReferenceError);
    }

    [Law]
    public void An_absolute_error_is_within_the_fit_s_error_times_the_norm_of_b(MatrixCase c)
    {
        c = c with { HasMass = false };
        var fit = Rational.Fit(Math.Log, 0.1 * 0.999, Math.Pow(10, c.Decades), poles: c.Digits);
        var result = MatrixFunction
            .FromFit(fit, CsrMatrix.FromMatrix(c.A), MatrixFunctionOptions.Default.WithTolerance(ReferenceError))
            .Apply(c.B);
        var difference = Vector<double>.Build.Dense(c.Exact(Math.Log)) - Vector<double>.Build.Dense(result.Vector);
        Close.AtMost(difference.L2Norm(), (fit.Error + 2 * ReferenceError) * Vector<double>.Build.Dense(c.B).L2Norm());
    }

    [Law]
    public void The_solvers_agree_on_one_fit(MatrixCase c)
    {
        var (fit, matrix, options) = (
            c.Create(c.F, c.Options).Fit,
            CsrMatrix.FromMatrix(c.A),
            c.Options.WithTolerance(1e-8)
        );
        double[] direct = MatrixFunction
            .FromFit(fit, matrix, options.WithSolver(new CholeskySolver()))
            .Apply(c.B)
            .Vector;
        Assert.All([matrix, SymmetricOperator.FromFunction(c.Size, matrix.Multiply)], (SymmetricOperator a) =>
            Close.AtMost(c.Distance(direct, MatrixFunction.FromFit(fit, a, options).Apply(c.B).Vector), 2e-8)
        );
    }

    [Law]
    public void The_inverse_square_root_twice_is_the_inverse(MatrixCase c)
    {
        var root = c.Create(z => 1 / Math.Sqrt(z), c.Options.WithTolerance(1e-9));
        double[] inverse = c.A.Solve(c.M * Vector<double>.Build.Dense(c.B)).ToArray();
        Close.AtMost(c.Distance(inverse, root.Apply(root.Apply(c.B).Vector).Vector), 1e-7);
    }

    [Law]
    public void A_loose_relative_fit_of_a_positive_f_is_a_symmetric_positive_definite_preconditioner(MatrixCase c)
    {
        const double Loose = 0.5;
        var function = c.Create(c.F, c.Options.WithTolerance(Loose).WithSolver(new CholeskySolver()));
        var applied = Matrix<double>.Build.DenseOfColumnArrays(
            Matrix<double>.Build.DenseIdentity(c.Size).ToColumnArrays().Select(unit => function.ApplyDual(unit).Vector)
        );
        Close.AtMost((applied - applied.Transpose()).FrobeniusNorm(), 1e-8 * applied.FrobeniusNorm());
        var inverseFactor = c.Dual(c.F).Cholesky().Factor.Inverse();
        Assert.All(
            (inverseFactor * applied * inverseFactor.Transpose()).Evd(Symmetricity.Symmetric).D.Diagonal(),
            ratio => Assert.InRange(ratio, 1 - Loose, 1 + Loose)
        );
    }

    [Law]
    public void An_interval_that_is_too_narrow_is_widened(MatrixCase c, bool isDirect)
    {
        var options = (isDirect ? c.Options.WithSolver(new CholeskySolver()) : c.Options).WithSpectrum(0.5, 0.6);
        var result = c.Create(c.F, options).Apply(c.B);
        Assert.Equal(ApplyStatus.Converged, result.Status);
        Close.AtMost(c.Distance(c.Exact(c.F), result.Vector), c.Tolerance + ReferenceError);
    }
}
