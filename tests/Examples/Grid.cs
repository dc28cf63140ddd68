using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using RationalPure.Operators;

namespace Examples;

/// <summary>The five-point Laplacian on side² points, whose eigenvectors are products of sines.</summary>
internal sealed record Grid(int Side)
{
    private static readonly (int P, int Q, double Weight)[] Modes = [(1, 1, 1), (2, 5, -3), (9, 4, 0.5), (11, 12, 2)];

    public int Size => Side * Side;

    private IEnumerable<int> Waves => Enumerable.Range(1, Side);

    public CsrMatrix Matrix(double shift = 0)
    {
        var entries = (
            from i in Enumerable.Range(0, Size)
            from j in (int[])[i - Side, i - 1, i, i + 1, i + Side]
            where j >= 0 && j < Size && (j / Side == i / Side || j % Side == i % Side)
            select (Row: i, Column: j)
        ).ToArray();
        return CsrMatrix.FromEntries(
            Size,
            entries.Select(e => e.Row),
            entries.Select(e => e.Column),
            entries.Select(e => e.Row == e.Column ? 4 + shift : -1)
        );
    }

    public double Eigenvalue(int p, int q) =>
        4 * (Math.Pow(Math.Sin(Angle(p) / 2), 2) + Math.Pow(Math.Sin(Angle(q) / 2), 2));

    public double[] Mode(int p, int q) =>
        [
            .. Enumerable
                .Range(0, Size)
                .Select(i => Math.Sin(Angle(p) * (i / Side + 1)) * Math.Sin(Angle(q) * (i % Side + 1))),
        ];

    /// <summary>f(A)·b for the sine series b = Series(_ => 1).</summary>
    public double[] Series(Func<double, double> f)
    {
        double[] sum = new double[Size];
        foreach (var (p, q, weight) in Modes)
        {
            TensorPrimitives.MultiplyAdd(Mode(p, q), weight * f(Eigenvalue(p, q)), sum, sum);
        }

        return sum;
    }

    public double Trace(Func<double, double> f) => Waves.Sum(p => Waves.Sum(q => f(Eigenvalue(p, q))));

    /// <summary>Σ f(λ)·v∘v, an axis at a time.</summary>
    public double[] Diagonal(Func<double, double> f)
    {
        var squares = CreateMatrix.Dense(Side, Side, (i, p) =>
            2.0 / (Side + 1) * Math.Pow(Math.Sin(Angle(p + 1) * (i + 1)), 2)
        );
        var values = CreateMatrix.Dense(Side, Side, (p, q) => f(Eigenvalue(p + 1, q + 1)));
        return (squares * values).TransposeAndMultiply(squares).ToRowMajorArray();
    }

    /// <summary>A vector with a part in every eigenvector.</summary>
    public double[] Rough(int seed = 1) => [.. Enumerable.Range(1, Size).Select(i => Math.Sin(seed * 0.37 * i * i))];

    private double Angle(int wave) => Math.PI * wave / (Side + 1);
}
