using BenchmarkDotNet.Attributes;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using RationalPure.Core.Numerics;

namespace Benchmarks;

/// <summary>The core's own factorisations against Math.NET's, at the sizes of a 12-pole fit.</summary>
public class KernelBenchmarks
{
    private const int Columns = 26;

    private readonly Matrix<double> tall = Matrix<double>.Build.Random(120, Columns, seed: 1);
    private readonly Matrix<double> square = Matrix<double>.Build.Random(Columns, Columns, seed: 2);

    [Benchmark]
    public object MathNetQr() => tall.QR(QRMethod.Thin);

    [Benchmark]
    public double OwnQr()
    {
        using var factors = Copy(tall);
        Householder.Factor(factors, stackalloc double[Columns], Columns);
        return factors[0, 0];
    }

    [Benchmark]
    public object MathNetLu() => square.LU();

    [Benchmark]
    public bool OwnLu()
    {
        using var factors = Copy(square);
        return Lu.Factor(factors, stackalloc int[Columns]);
    }

    private static Scratch Copy(Matrix<double> matrix)
    {
        var copy = new Scratch(matrix.RowCount, matrix.ColumnCount);
        matrix.AsColumnMajorArray().CopyTo(copy.Span);
        return copy;
    }
}
