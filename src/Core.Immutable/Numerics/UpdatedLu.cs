namespace RationalPure.Core.Numerics;

/// <summary>
/// The LU factors of a square matrix whose rows are replaced one at a time, in the product form of the simplex method.
/// </summary>
internal sealed class UpdatedLu(int size) : IDisposable
{
    // Each update adds work and rounding to every solve; this many cost about as much as factoring anew.
    private const int MostUpdates = 16;

    private readonly int[] pivots = new int[size];
    private readonly int[] replaced = new int[MostUpdates];
    private readonly Scratch combinations = new(size, MostUpdates);

    /// <summary>To be filled before <see cref="Factor"/>.</summary>
    public Scratch Matrix { get; } = new(size, size);

    public int Updates { get; private set; }

    public bool IsFull => Updates == MostUpdates;

    public bool Factor()
    {
        Updates = 0;
        return Lu.Factor(Matrix, pivots);
    }

    /// <summary>Replaces a row by this <paramref name="combination"/> of all present rows.</summary>
    public void Replace(int row, ReadOnlySpan<double> combination)
    {
        combination.CopyTo(combinations.Column(Updates));
        replaced[Updates++] = row;
    }

    public void Solve(Span<double> vector)
    {
        for (int k = Updates - 1; k >= 0; k--)
        {
            int row = replaced[k];
            double entry = vector[row];
            vector[row] = 0;
            vector[row] = (entry - Simd.Dot(combinations.Column(k), vector)) / combinations[row, k];
        }

        Lu.Solve(Matrix, pivots, vector);
    }

    public void SolveTransposed(Span<double> vector)
    {
        Lu.SolveTransposed(Matrix, pivots, vector);
        for (int k = 0; k < Updates; k++)
        {
            double entry = vector[replaced[k]] / combinations[replaced[k], k];
            Simd.AddScaled(-entry, combinations.Column(k), vector);
            vector[replaced[k]] = entry;
        }
    }

    public void Dispose()
    {
        Matrix.Dispose();
        combinations.Dispose();
    }
}
