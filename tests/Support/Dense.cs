using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Support;

/// <summary>Measures a fit on a fixed fine grid, with none of the library's own machinery.</summary>
internal static class Dense
{
    public const double Epsilon = 2.220446049250313e-16;

    public static double[] Grid(double a, double b, int count = 8000)
    {
        double low = a > 0 ? a : b * 1e-40;
        var graded = Enumerable.Range(1, count - 1).Select(i => low * Math.Pow(b / low, (double)i / count));
        var chebyshev = Enumerable
            .Range(1, count / 4 - 1)
            .Select(i => a + (b - a) * Math.Pow(Math.Sin(2 * Math.PI * i / count), 2));
        return [.. graded.Concat(chebyshev).Append(a).Append(b).Order()];
    }

    public static IEnumerable<double> Across(Interval range, int count) =>
        Enumerable.Range(0, count).Select(i => range.Lower * Math.Pow(range.Upper / range.Lower, i / (count - 1.0)));

    public static double Value(Expansion expansion, double z) =>
        expansion.Constant + Sums(expansion, [z], areMagnitudes: false)[0];

    public static double[] Errors(
        Func<double, double> f,
        Expansion expansion,
        double[] grid,
        Func<double, double>? weight = null
    ) => Errors([.. grid.Select(f)], expansion, grid, [.. grid.Select(weight ?? (_ => 1))]);

    public static double[] Errors(double[] values, Expansion expansion, double[] grid, double[] weights)
    {
        double[] sums = Sums(expansion, grid, areMagnitudes: false);
        return [.. sums.Select((sum, i) => weights[i] * (values[i] - (expansion.Constant + sum)))];
    }

    public static double Error(Func<double, double> f, FitResult fit, Func<double, double>? weight = null) =>
        Errors(f, fit.Expansion, Grid(fit.Interval.Lower, fit.Interval.Upper, 40_000), weight).Max(Math.Abs);

    /// <summary>A generous bound on the rounding in one evaluation.</summary>
    public static double Rounding(Expansion expansion, double[] grid, Func<double, double>? weight = null) =>
        8
        * Epsilon
        * grid.Zip(Sums(expansion, grid, areMagnitudes: true), (z, sum) =>
                (weight?.Invoke(z) ?? 1) * (Math.Abs(expansion.Constant) + sum)
            )
            .Max();

    /// <summary>How often the errors alternate in sign among those at least this high.</summary>
    public static int Alternations(IEnumerable<double> errors, double height) => Peaks([.. errors], height).Count;

    /// <summary>
    /// An error that no coefficients can beat, for errors e with as many high peaks as there are atoms, or else 0. On those
    /// peaks and one more point, the weights λ that annihilate every atom give the bound |λ·e| / Σ|λ|.
    /// </summary>
    /// <param name="atomsAt">The weighted atoms at a point of the grid.</param>
    /// <param name="errors">The weighted errors on the grid.</param>
    /// <param name="height">The least height of a peak.</param>
    public static double LeastError(Func<int, double[]> atomsAt, double[] errors, double height)
    {
        var peaks = Peaks(errors, height);
        if (peaks.Count != atomsAt(0).Length)
        {
            return 0;
        }

        var middles = peaks.Zip(peaks.Skip(1), (left, right) => (left + right) / 2);
        return middles.Append(0).Append(errors.Length - 1).Except(peaks).Max(extra => BoundOn([.. peaks, extra]));

        double BoundOn(int[] points)
        {
            var atoms = CreateMatrix.DenseOfRowArrays(points.Select(atomsAt)).NormalizeColumns(2);
            var weights = atoms.QR(QRMethod.Full).Q.Column(peaks.Count);
            return Math.Abs(points.Select((point, k) => weights[k] * errors[point]).Sum()) / weights.L1Norm();
        }
    }

    /// <summary>The highest point of each run of one sign, among the errors at least this high.</summary>
    private static List<int> Peaks(double[] errors, double height)
    {
        List<int> peaks = [];
        foreach (int i in Enumerable.Range(0, errors.Length).Where(i => Math.Abs(errors[i]) >= height))
        {
            if (peaks.Count == 0 || Math.Sign(errors[i]) != Math.Sign(errors[peaks[^1]]))
            {
                peaks.Add(i);
            }
            else if (Math.Abs(errors[i]) > Math.Abs(errors[peaks[^1]]))
            {
                peaks[^1] = i;
            }
        }

        return peaks;
    }

    /// <summary>At each point, the sum of the terms or of their magnitudes.</summary>
    private static double[] Sums(Expansion expansion, double[] grid, bool areMagnitudes)
    {
        var sums = new double[grid.Length];
        foreach (var (p, c) in expansion.Parameters.Zip(expansion.Coefficients))
        {
            Func<double, double> term = expansion.Dictionary.Name switch
            {
                "poles" => z => c / (z - p),
                "powers" => z => c * Math.Pow(z, -p),
                _ => z => c * expansion.Dictionary.Evaluate(p, z),
            };
            for (int i = 0; i < grid.Length; i++)
            {
                sums[i] += areMagnitudes ? Math.Abs(term(grid[i])) : term(grid[i]);
            }
        }

        return sums;
    }
}
