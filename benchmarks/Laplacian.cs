using RationalPure.Operators;

namespace Benchmarks;

/// <summary>
/// The finite-difference Laplacian with zero boundary values, on a grid of <paramref name="Side"/> points each way.
/// </summary>
internal sealed record Laplacian(int Side, int Dimensions)
{
    public int Size => (int)Math.Pow(Side, Dimensions);

    public double Least => Dimensions * (2 - 2 * Math.Cos(Math.PI / (Side + 1)));

    public double Greatest => 4 * Dimensions - Least;

    public CsrMatrix Matrix()
    {
        List<int> rows = [],
            columns = [];
        for (int row = 0; row < Size; row++)
        {
            Add(row, row);
            for (int stride = 1; stride < Size; stride *= Side)
            {
                if (row / stride % Side > 0)
                {
                    Add(row, row - stride);
                    Add(row - stride, row);
                }
            }
        }

        return CsrMatrix.FromEntries(
            Size,
            rows,
            columns,
            rows.Zip(columns, (row, column) => row == column ? 2.0 * Dimensions : -1)
        );

        void Add(int row, int column)
        {
            rows.Add(row);
            columns.Add(column);
        }
    }
}
