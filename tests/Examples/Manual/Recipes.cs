using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double.Solvers;
using MathNet.Numerics.LinearAlgebra.Solvers;
using RationalPure.Operators;

namespace Examples.Manual;

/// <summary>The code of docs/recipes.md, each piece followed by a check against a closed form.</summary>
public class Recipes
{
    // M = A + 8·I has the eigenvectors of A, so M⁻¹A has the eigenvalue z/(z + 8) where A has z.
    private static readonly Grid Grid = new(12);
    private readonly CsrMatrix stiffness = Grid.Matrix();
    private readonly CsrMatrix mass = Grid.Matrix(8);

    [Fact]
    public void Time_steps()
    {
        double dt = 0.5;
        double alpha = 0.75;
        int steps = 10;
        double[] u = Grid.Series(_ => 1);
        double[] load = Grid.Series(z => z + 8);

        var analysis = MatrixAnalysis.Create(stiffness, MatrixFunctionOptions.Default.WithMass(mass));
        var decay = analysis.CreateFunction(z => Math.Exp(-dt * Math.Pow(z, alpha)));
        var source = analysis.CreateFunction(z => (1 - Math.Exp(-dt * Math.Pow(z, alpha))) / Math.Pow(z, alpha));
        double[] gain = source.ApplyDual(load).EnsureConverged().Vector;
        for (int n = 0; n < steps; n++)
        {
            decay.ApplyInto(u, u).EnsureConverged();
            for (int i = 0; i < u.Length; i++)
            {
                u[i] += gain[i];
            }
        }

        double Exact(double rate) => 1 / rate + (1 - 1 / rate) * Math.Exp(-5 * rate);
        Close.To(Grid.Series(z => Exact(Math.Pow(z / (z + 8), alpha))), u, 1e-7);
    }

    [Fact]
    public void Wave_equation()
    {
        double t = 20;
        double[] u0 = Grid.Series(_ => 1);
        double[] v0 = Grid.Series(z => z);

        var analysis = MatrixAnalysis.Create(stiffness, MatrixFunctionOptions.Default.WithMass(mass));
        var cosine = analysis.CreateFunction(z => Math.Cos(t * Math.Sqrt(z)));
        var sine = analysis.CreateFunction(z => Math.Sin(t * Math.Sqrt(z)) / Math.Sqrt(z));
        var rate = analysis.CreateFunction(z => -Math.Sqrt(z) * Math.Sin(t * Math.Sqrt(z)));
        double[] u = Sum(cosine.Apply(u0), sine.Apply(v0));
        double[] v = Sum(rate.Apply(u0), cosine.Apply(v0));

        static double[] Sum(ApplyResult x, ApplyResult y) =>
            [.. x.EnsureConverged().Vector.Zip(y.EnsureConverged().Vector, (p, q) => p + q)];

        static double Frequency(double z) => Math.Sqrt(z / (z + 8));
        Close.To(Grid.Series(z => Math.Cos(t * Frequency(z)) + z * Math.Sin(t * Frequency(z)) / Frequency(z)), u, 1e-7);
        Close.To(Grid.Series(z => z * Math.Cos(t * Frequency(z)) - Frequency(z) * Math.Sin(t * Frequency(z))), v, 1e-7);
    }

    [Fact]
    public void Heat_on_a_graph()
    {
        using var folder = new Folder();
        string edgeFile = folder.Write("edges.txt", "0 1 0.1\n");

        var laplacian = DataFile.ReadLaplacian(edgeFile);
        var start = new double[laplacian.Size];
        start[0] = 1;
        double[] times = [1, 10, 100];
        var flows = times.Select(t => new Func<double, double>(z => Math.Exp(-t * z)));
        var heat = MatrixFunctionFamily.Create(flows, laplacian).Apply(start);
        double[] atTen = heat[1].EnsureConverged().Vector;

        Close.To([(1 + Math.Exp(-2)) / 2, (1 - Math.Exp(-2)) / 2], atTen, 1e-8);
        Close.To([0.5, 0.5], heat[2].Vector, 1e-8);
    }

    [Fact]
    public void Parameter_sweep()
    {
        double[] orders = [0.25, 0.5, 0.9];
        double[] load = Grid.Series(_ => 1);

        var analysis = MatrixAnalysis.Create(stiffness, MatrixFunctionOptions.Default.WithMass(mass));
        var solutions = new List<double[]>();
        foreach (double alpha in orders)
        {
            var inversePower = analysis.CreateFunction(z => Math.Pow(z, -alpha), tolerance: 1e-6);
            solutions.Add(inversePower.ApplyDual(load).EnsureConverged().Vector);
        }

        Assert.All(orders, (alpha, k) =>
            Close.To(Grid.Series(z => Math.Pow(z / (z + 8), -alpha) / (z + 8)), solutions[k], 2e-6)
        );
    }

    [Fact]
    public void Likelihood_for_each_parameter()
    {
        double[] kappas = [0.1, 0.3, 1];
        double[] field = Grid.Mode(2, 3);

        var ordering = CholeskyOrdering.Create(stiffness + mass);
        var logLikelihoods = new List<double>();
        var product = new double[field.Length];
        foreach (double kappa in kappas)
        {
            var precision = stiffness + kappa * kappa * mass;
            using var factor = ordering.Factor(precision);
            precision.Multiply(field, product);
            logLikelihoods.Add((factor.LogDeterminant - field.Zip(product, (x, y) => x * y).Sum()) / 2);
        }

        Assert.All(kappas, (kappa, k) =>
        {
            double Precision(double z) => z + kappa * kappa * (z + 8);
            double energy = Precision(Grid.Eigenvalue(2, 3)) * 6.5 * 6.5;
            Close.To((Grid.Trace(z => Math.Log(Precision(z))) - energy) / 2, logLikelihoods[k], 1e-12);
        });
    }

    [Fact]
    public void Fractional_preconditioner()
    {
        double[] residual = Grid.Series(_ => 1);
        var correction = new double[Grid.Size];

        var options = MatrixFunctionOptions.Default.WithMass(mass).WithTolerance(0.1);
        var block = MatrixFunction.Create(z => 1 / (1 / Math.Sqrt(z) + 30 * Math.Sqrt(z)), stiffness, options);
        Preconditioner preconditioner = block.AsPreconditioner();
        preconditioner.Apply(residual, correction);

        double[] expected = Grid.Series(z => 1 / (Math.Sqrt((z + 8) / z) + 30 * Math.Sqrt(z / (z + 8))) / (z + 8));
        Close.To(expected, correction, 0.3);
    }

    [Fact]
    public void Math_NET_solve()
    {
        var matrix = Gallery.Sparse(stiffness);
        var b = CreateVector.Dense(Grid.Series(_ => 1));

        var inverse = MatrixFunction.Create(z => 1 / z, CsrMatrix.FromMatrix(matrix), tolerance: 0.1);
        var stop = new Iterator<double>(
            new IterationCountStopCriterion<double>(100),
            new ResidualStopCriterion<double>(1e-10)
        );
        var x = matrix.SolveIterative(b, new BiCgStab(), stop, inverse.AsPreconditioner());
        bool converged = stop.Status == IterationStatus.Converged;

        Assert.True(converged);
        Close.To(Grid.Series(z => 1 / z), x.ToArray(), 1e-8);
    }
}
