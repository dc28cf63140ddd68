using RationalPure.Cholesky;
using RationalPure.Operators;

namespace Examples.Manual;

/// <summary>The manual's C#, each piece followed by a check of what the manual says of it.</summary>
public class Snippets
{
    [Fact]
    public void First_example()
    {
        var fit = Rational.Fit(z => Math.Pow(z, -0.5), 1e-6, 1, poles: 12);
        Console.WriteLine($"{fit.Poles.Count} poles, error {fit.Error}, R(0.25) = {fit.Evaluate(0.25)}");
        var a = CsrMatrix.FromEntries(2, rows: [0, 0, 1, 1], columns: [0, 1, 0, 1], values: [10, 6, 6, 10]);
        var inverseRoot = MatrixFunction.Create(z => 1 / Math.Sqrt(z), a, tolerance: 1e-8);
        double[] x = inverseRoot.Apply([1, 1]).Vector;

        Close.To([0.25, 0.25], x, 1e-8);
    }

    [Fact]
    public void Options()
    {
        var options = FitOptions.Default.WithRelativeError().WithTolerance(1e-4);
        var fit = Rational.Fit(z => Math.Sqrt(z) / (1 + 100 * z), 1e-6, 1, options);
        bool reached = fit.Status == FitStatus.ToleranceReached;
        var again = FitResult.FromJson(fit.ToJson());

        Assert.True(reached);
        Assert.Equal(fit, again);
    }

    [Fact]
    public void Sampled_data()
    {
        var samples = Samples.Create([1, 4, 9, 16, 25, 36], [1, 2, 3, 4, 5, 6]);
        var fit = Rational.FitSamples(samples, poles: 2);

        Close.To(4.5, fit.Evaluate(20.25), 1e-2);
    }

    [Fact]
    public void Steps()
    {
        var problem = Problem.Create(Math.Sqrt, 1e-6, 1);
        var greedy = ImprovedOga.Iterate(problem).First(state => state.Error < 1e-2);
        var refined = Refined.Step(problem, greedy);
        var onMyPoles = BestApproximation.OnAtoms(problem, [-10, -0.1, -0.001]);

        Assert.InRange(greedy.Error, 10 * refined.Error, onMyPoles.Error);
    }

    [Fact]
    public void Results_made_by_hand()
    {
        var problem = Problem.Create(Math.Sqrt, 0.25, 4);
        var stepped = FitResult.FromState(problem, Wcga.Iterate(problem).ElementAt(5));
        var published = FitResult.FromTerms(problem, parameters: [-3], coefficients: [-8], constant: 3);

        Assert.Equal(
            (Method.Wcga, false, FitStatus.TermLimit, 5),
            (stepped.Method, stepped.IsGiven, stepped.Status, stepped.History.Count)
        );
        Assert.True(published.IsGiven);
        Close.To(1.0 / 7, published.Error, 1e-12);
    }

    [Fact]
    public void Custom_dictionary()
    {
        var decays = AtomFamily.Custom("decays", (rate, z) => Math.Exp(-rate * z), 0.01, 100);
        var options = FitOptions.Default.WithMethod(Method.ImprovedOga).WithDictionary(decays);
        var rates = Rational.Fit(z => 1 / (1 + z), 0, 10, options.WithTolerance(1e-4)).Expansion.Parameters;

        Assert.InRange(rates.Count, 3, 15);
    }

    [Fact]
    public void Preconditioner()
    {
        var grid = new Grid(12);
        var (stiffness, mass, residual) = (grid.Matrix(), grid.Matrix(8), grid.Series(_ => 1));
        var (s, alpha, t, beta) = (1.0, -0.5, 30.0, 0.5);

        var options = MatrixFunctionOptions.Default.WithMass(mass).WithSolver(new CholeskySolver()).WithTolerance(0.1);
        var block = MatrixFunction.Create(
            z => 1 / (s * Math.Pow(z, alpha) + t * Math.Pow(z, beta)),
            stiffness,
            options
        );
        ApplyResult result = block.ApplyDual(residual);

        Close.To(
            grid.Series(z => 1 / (s * Math.Pow(z / (z + 8), alpha) + t * Math.Pow(z / (z + 8), beta)) / (z + 8)),
            result.Vector,
            0.1
        );
    }

    [Fact]
    public void Own_solver()
    {
        var grid = new Grid(12);
        var options = MatrixFunctionOptions.Default.WithSolver(new Jacobi(diagonal: 4));
        Close.To(
            grid.Series(Math.Sqrt),
            MatrixFunction.Create(Math.Sqrt, grid.Matrix(), options).Apply(grid.Series(_ => 1)).Vector,
            1e-8
        );
    }

    internal sealed class Jacobi(double diagonal) : IShiftedSolver
    {
        public IReadOnlyList<Action<double[], double[]>> Prepare(
            SymmetricOperator matrix,
            SymmetricOperator? mass,
            IReadOnlyList<double> shifts,
            CancellationToken cancellationToken
        ) => [.. shifts.Select(SolveFor)];

        private Action<double[], double[]> SolveFor(double shift) =>
            (b, x) => Array.ConvertAll(b, entry => entry / (diagonal + shift)).CopyTo(x, 0);
    }
}
