using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double.Solvers;
using MathNet.Numerics.LinearAlgebra.Solvers;
using RationalPure.Cholesky;
using RationalPure.Operators;

namespace Examples;

public class PreconditionerTests
{
    private static readonly MatrixFunctionOptions Loose = MatrixFunctionOptions.Default.WithTolerance(0.1);

    /// <summary>The fit of a rising power has negative residues.</summary>
    [Theory]
    [InlineData(-0.5, false, false)]
    [InlineData(-0.5, true, false)]
    [InlineData(0.5, false, false)]
    [InlineData(0.7, true, false)]
    [InlineData(-0.5, true, true)]
    [InlineData(0.7, true, true)]
    public void It_is_linear_symmetric_and_positive_definite(double power, bool hasMass, bool choosesMultigrid)
    {
        var grid = new Grid(18);
        var options = hasMass
            ? Loose.WithMass(Gallery.Laplacian(grid.Size, Gallery.GridEdges(grid.Side, (_, _) => -0.1), _ => 1))
            : Loose;
        options = choosesMultigrid ? options.WithSolver(new MultigridSolver()) : options;
        var function = MatrixFunction.Create(z => Math.Pow(z, power), grid.Matrix(), options);
        var preconditioner = function.AsPreconditioner();

        // A factor is exact, and so keeps terms that cancel definite in one step.
        bool hasFactors = hasMass && !choosesMultigrid;
        Assert.EndsWith(hasFactors ? "cholesky" : "multigrid", preconditioner.Route, StringComparison.Ordinal);
        Assert.Equal(power > 0 && !hasFactors, preconditioner.Cycles > 1);

        var units = Matrix<double>.Build.DenseIdentity(grid.Size).ToColumnArrays();
        var dense = Matrix<double>.Build.DenseOfColumnArrays(units.Select(unit => Applied(preconditioner, unit)));
        Close.To(
            (dense * Vector<double>.Build.Dense(grid.Rough())).ToArray(),
            Applied(preconditioner, grid.Rough()),
            1e-5
        );
        Close.AtMost((dense - dense.Transpose()).FrobeniusNorm(), 1e-5 * dense.FrobeniusNorm());
        var exact = Matrix<double>.Build.DenseOfColumnArrays(units.Select(unit => function.ApplyDual(unit).Vector));
        var inverseFactor = ((exact + exact.Transpose()) / 2).Cholesky().Factor.Inverse();
        Assert.All(
            (inverseFactor * dense * inverseFactor.Transpose()).Evd(Symmetricity.Symmetric).D.Diagonal(),
            ratio => Assert.InRange(ratio, 0.4, 1.4)
        );
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(-0.5)]
    public void Outer_iterations_stay_level_under_refinement(double power)
    {
        int[] counts = [.. ((int[])[20, 40, 80]).Select(Iterations)];
        Assert.InRange(counts.Max(), 3, Math.Min(12, counts.Min() + 3));

        int Iterations(int side)
        {
            var matrix = new Grid(side).Matrix();
            var product = MatrixFunction.Create(z => Math.Pow(z, power), matrix, 1e-9);
            var preconditioner = MatrixFunction.Create(z => Math.Pow(z, -power), matrix, Loose).AsPreconditioner();
            double[] r = Gallery.Random(matrix.Size, 1),
                p = new double[r.Length];
            int steps = 0;
            for (
                double goal = 1e-6 * TensorPrimitives.Norm(r), before = 1;
                TensorPrimitives.Norm(r) > goal && steps < 50;
                steps++
            )
            {
                double[] z = Applied(preconditioner, r);
                double alignment = TensorPrimitives.Dot(r, z);
                TensorPrimitives.MultiplyAdd(p, alignment / before, z, p);
                double[] q = product.Apply(p).Vector;
                TensorPrimitives.MultiplyAdd(q, -alignment / TensorPrimitives.Dot(p, q), r, r);
                before = alignment;
            }

            return steps;
        }
    }

    [Fact]
    public void A_plate_gets_factors_and_each_solver_that_is_chosen_is_used_or_named()
    {
        var grid = new Grid(80);
        var plate = MatrixFunction
            .Create(z => 1 / Math.Sqrt(z), Gallery.Squared(grid.Matrix()), 0.01)
            .AsPreconditioner();
        Close.To(grid.Series(z => 1 / z), Applied(plate, grid.Series(_ => 1)), 0.012);

        var matrixFree = SymmetricOperator.FromFunction(grid.Size, grid.Matrix().Multiply);
        Assert.All([Of(grid.Matrix(), new CholeskySolver()), Of(matrixFree, new Exact(grid.Matrix()))], exact =>
        {
            Close.To(grid.Series(Math.Sqrt), Applied(exact, grid.Series(_ => 1)), 2e-3);
            Assert.Equal((1, 0), (exact.Cycles, exact.Notes.Count));
        });
        Assert.All([new CgSolver(), (IShiftedSolver)new Manual.Snippets.Jacobi(4)], crude =>
            Assert.Contains(
                "multigrid took its place",
                Assert.Single(Of(grid.Matrix(), crude).Notes),
                StringComparison.Ordinal
            )
        );

        static Preconditioner Of(SymmetricOperator matrix, IShiftedSolver solver) =>
            MatrixFunction.Create(Math.Sqrt, matrix, Loose.WithTolerance(1e-3).WithSolver(solver)).AsPreconditioner();
    }

    [Fact]
    public void A_solver_that_diverges_when_it_is_repeated_is_used_only_once()
    {
        var options = Loose.WithSolver(new Manual.Snippets.Jacobi(diagonal: 1));
        var function = MatrixFunction.Create(z => 1 / Math.Sqrt(z), new Grid(20).Matrix(), options);
        Assert.EndsWith("by Jacobi", function.AsPreconditioner().Route, StringComparison.Ordinal);
        Assert.EndsWith("by multigrid", function.AsPreconditioner(cycles: 2).Route, StringComparison.Ordinal);
    }

    [Fact]
    public void One_pole_need_be_positive_only_on_the_spectrum()
    {
        var grid = new Grid(40);
        Func<double, double>[] functions = [z => z / (z + 1), z => (z - 0.001) / (z + 1), z => 1 + 1e-3 * z];
        Assert.All(functions, f =>
            Close.To(
                grid.Series(f),
                Applied(MatrixFunction.Create(f, grid.Matrix(), Loose).AsPreconditioner(), grid.Series(_ => 1)),
                0.12
            )
        );
    }

    /// <summary>The constant of this fit is thousands of times f, and its poles cancel nearly all of that.</summary>
    [Fact]
    public void A_fit_with_a_large_constant_stays_positive()
    {
        var grid = new Grid(48);
        var options = MatrixFunctionOptions.Default.WithSolver(new CholeskySolver());
        Assert.All([2, 2.5, 2.9, 3.5, 5], time =>
        {
            double Phi(double z) => (1 - Math.Exp(-time * z)) / z;
            var preconditioner = MatrixFunction.Create(Phi, grid.Matrix(), options).AsPreconditioner();
            Close.To(grid.Series(Phi), Applied(preconditioner, grid.Series(_ => 1)), 2e-3);
        });
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void It_allocates_nothing(bool hasFactors)
    {
        var grid = new Grid(170);
        Action<double[], double[]> apply = MatrixFunction
            .Create(z => 1 / Math.Sqrt(z), grid.Matrix(), hasFactors ? Loose.WithSolver(new CholeskySolver()) : Loose)
            .AsPreconditioner()
            .Apply;
        double[] residual = grid.Rough(),
            result = new double[grid.Size];

        // The thread pool's queue grows now and then.
        Assert.Equal(
            0,
            Enumerable
                .Range(0, 5)
                .Min(_ =>
                {
                    long before = GC.GetAllocatedBytesForCurrentThread();
                    apply(residual, result);
                    return GC.GetAllocatedBytesForCurrentThread() - before;
                })
        );
    }

    [Fact]
    public void Each_function_of_an_analysis_has_its_own()
    {
        var grid = new Grid(12);
        var mass = Gallery.Laplacian(grid.Size, [], _ => 1);
        var analysis = MatrixAnalysis.Create(grid.Matrix(), MatrixFunctionOptions.Default.WithMass(mass));
        var preconditioners = Array.ConvertAll([1.0, 30.0], k =>
            analysis.CreateFunction(z => 1 / (1 / Math.Sqrt(z) + k * Math.Sqrt(z)), tolerance: 0.1).AsPreconditioner()
        );

        double[] result = grid.Series(_ => 1);
        preconditioners[1].Apply(result, result);
        Close.To(grid.Series(z => Math.Sqrt(z) / (1 + 30 * z)), result, 0.3);
    }

    /// <summary>TFQMR and GpBiCg apply it to a sum of earlier inputs, and would end at the error of its linearity.</summary>
    [Theory]
    [InlineData(typeof(BiCgStab), 15)]
    [InlineData(typeof(MlkBiCgStab), 40)]
    [InlineData(typeof(GpBiCg), 40)]
    [InlineData(typeof(TFQMR), 40)]
    public void Each_solver_of_Math_NET_reaches_its_residual_also_with_a_row_fixed_by_a_penalty(
        Type solver,
        int mostIterations
    )
    {
        var sparse = Gallery.Laplacian(900, Gallery.GridEdges(30), i => i == 5 ? 1e30 : 0);
        var matrix = Gallery.Sparse(sparse);
        var b = Vector<double>.Build.Dense(Gallery.Random(900, 1));
        var stop = new Iterator<double>(
            new IterationCountStopCriterion<double>(mostIterations),
            new ResidualStopCriterion<double>(1e-10)
        );
        var preconditioner = MatrixFunction.Create(z => 1 / z, sparse, Loose).AsPreconditioner();
        var x = matrix.SolveIterative(
            b,
            (IIterativeSolver<double>)Activator.CreateInstance(solver)!,
            stop,
            preconditioner
        );
        Assert.Equal(IterationStatus.Converged, stop.Status);
        Close.To(b.ToArray(), (matrix * x).ToArray(), 1e-10);
    }

    /// <summary>With many poles, several cycles, a mass matrix, or rows that the multigrid scales.</summary>
    [Theory]
    [InlineData(-0.5, false, false)]
    [InlineData(0.5, true, false)]
    [InlineData(-0.5, false, true)]
    public void For_Math_NET_it_is_the_same_operator_and_linear_to_the_last_bits(
        double power,
        bool hasMass,
        bool isScaled
    )
    {
        var grid = new Grid(60);
        var matrix = isScaled
            ? Gallery.Map(grid.Matrix(), (i, j, entry) => entry * (1 + i % 7) * (1 + j % 7))
            : grid.Matrix();
        var options = Loose.WithTolerance(1e-5);
        options = hasMass
            ? options.WithMass(Gallery.Laplacian(grid.Size, Gallery.GridEdges(grid.Side, (_, _) => -0.1), _ => 1))
            : options;
        var preconditioner = MatrixFunction.Create(z => Math.Pow(z, power), matrix, options).AsPreconditioner();
        var u = CreateVector.Dense(Gallery.Random(grid.Size, 1));
        var v = CreateVector.Dense(Gallery.Random(grid.Size, 2));
        Close.To(Applied(preconditioner, [.. u]), [.. Approximated(u)], 1e-5);
        Close.To([.. Approximated(u) + 3 * Approximated(v)], [.. Approximated(u + 3 * v)], 1e-12);

        Vector<double> Approximated(Vector<double> residual)
        {
            var inPlace = residual.Clone();
            ((IPreconditioner<double>)preconditioner).Approximate(inPlace, inPlace);
            return inPlace;
        }
    }

    [Fact]
    public void What_cannot_be_one_is_refused()
    {
        var matrix = new Grid(12).Matrix();
        Refusal.Names("positive on the whole spectrum", () =>
            MatrixFunction.Create(Math.Log, matrix, Loose).AsPreconditioner()
        );
        Refusal.Names("needs the entries", () =>
            MatrixFunction
                .Create(Math.Sqrt, SymmetricOperator.FromFunction(144, matrix.Multiply), Loose)
                .AsPreconditioner()
        );
        Refusal.Names("must have 144 entries", () =>
            Applied(MatrixFunction.Create(Math.Sqrt, matrix, Loose).AsPreconditioner(), [1])
        );
    }

    private static double[] Applied(Preconditioner preconditioner, double[] residual)
    {
        double[] inPlace = [.. residual];
        preconditioner.Apply(inPlace, inPlace);
        return inPlace;
    }

    private sealed class Exact(CsrMatrix stored) : IShiftedSolver
    {
        public IReadOnlyList<Action<double[], double[]>> Prepare(
            SymmetricOperator matrix,
            SymmetricOperator? mass,
            IReadOnlyList<double> shifts,
            CancellationToken cancellationToken
        ) => new CholeskySolver().Prepare(stored, null, shifts, cancellationToken);
    }
}
