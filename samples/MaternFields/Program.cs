using MaternFields;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using RationalPure;

// Whittle: (κ² − Δ)^((ν + 1)/2)·u = white noise gives u the Matérn covariance of smoothness ν in the plane.
const double Kappa = 40,
    Allowed = 0.05;
const int Samples = 128;
double[] smoothness = [0.5, 1, 2.5];
var mesh = new SquareMesh(256);
var (areas, normal) = (mesh.Areas(), new Normal(0, 1, new Random(1)));
var noise = Enumerable
    .Range(0, Samples)
    .Select(_ => Array.ConvertAll(areas, area => normal.Sample() / Math.Sqrt(area)));

var options = MatrixFunctionOptions.Default.WithMass(mesh.Mass()).WithTolerance(1e-3);
var fields = MatrixFunctionFamily.Create(smoothness.Select(UnitVariance), mesh.Stiffness(), options).ApplyAll(noise);

Console.WriteLine("  nu  distance  sampled  Matern");
double worst = 0;
foreach (var (nu, ofNu) in smoothness.Zip(fields))
{
    foreach (int lag in (int[])[0, 3, 6, 13, 26])
    {
        double distance = (double)lag / mesh.Cells,
            sampled = ofNu.Average(field => Covariance(field.Vector, lag)),
            exact = Matern(nu, Kappa * distance);
        Console.WriteLine($"{nu, 4} {distance, 9:F3} {sampled, 8:F3} {exact, 7:F3}");
        worst = Math.Max(worst, Math.Abs(sampled - exact));
    }
}

if (args is [var path])
{
    Picture.Save(path, mesh.Side, [.. fields.Select(ofNu => ofNu[0].Vector)]);
}

Console.WriteLine($"The largest difference is {worst:F3}.");
return worst <= Allowed && fields.All(ofNu => ofNu.All(field => field.Status == ApplyStatus.Converged)) ? 0 : 3;

static Func<double, double> UnitVariance(double nu) =>
    z => Math.Sqrt(4 * Math.PI * nu) * Math.Pow(Kappa, nu) * Math.Pow(z + Kappa * Kappa, -(nu + 1) / 2);

static double Matern(double nu, double x) =>
    x == 0 ? 1 : Math.Pow(2, 1 - nu) / SpecialFunctions.Gamma(nu) * Math.Pow(x, nu) * SpecialFunctions.BesselK(nu, x);

// A natural boundary reflects the field and so raises its variance, which is why the outer sixth is left out.
double Covariance(double[] field, int lag)
{
    int margin = mesh.Side / 6,
        inner = mesh.Side - 2 * margin;
    return Enumerable
        .Range(0, inner * (inner - lag))
        .Select(k => (margin + k / inner) * mesh.Side + margin + k % inner)
        .Average(i => field[i] * field[i + lag * mesh.Side]);
}
