namespace RationalPure.Operators;

/// <summary>The entries of A and M in one pattern, so that a kernel can form A + shift·M as it goes.</summary>
/// <param name="Matrix">A.</param>
/// <param name="Masses">M's entry beside each of A's; null if M is diagonal.</param>
/// <param name="MassDiagonal">The diagonal of M.</param>
internal sealed record StoredPencil(SparseRows Matrix, double[]? Masses, double[] MassDiagonal)
{
    // An order in which rows reach back further than this many times √n, on average, scatters memory accesses.
    private const double LocalReach = 12;

    public int Size => Matrix.Count;

    /// <summary>The caller's row behind each of these, if they were reordered.</summary>
    public int[]? Order { get; private init; }

    public RowSums Sums
    {
        get => field ??= RowSums.Of(Matrix);
        private init;
    }

    /// <summary>Those of M, unless it is diagonal.</summary>
    public RowSums? MassSums { get; private init; }

    /// <inheritdoc cref="CsrMatrix.DiagonalRemainders"/>
    public double[]? DiagonalRemainders { get; private init; }

    private int[]? Places { get; init; }

    /// <summary>The rows are reordered if that brings neighbours much nearer together.</summary>
    public static StoredPencil Of(CsrMatrix matrix, CsrMatrix? mass, CancellationToken cancellation)
    {
        double reach = MeanReach(matrix.Rows);
        if (
            reach > LocalReach * Math.Sqrt(matrix.Size)
            || (reach > LocalReach && matrix.Values.Length < 4L * matrix.Size)
        )
        {
            int[] order = BreadthFirst.Of(matrix.Rows, countsZeros: true).Order;
            Array.Reverse(order);
            if (matrix.Select(order, cancellation) is var ordered && MeanReach(ordered.Rows) < reach / 2)
            {
                var places = new int[order.Length];
                for (int row = 0; row < order.Length; row++)
                {
                    places[order[row]] = row;
                }

                return Merge(ordered, mass?.Select(order, cancellation), cancellation) with
                {
                    Order = order,
                    Places = places,
                };
            }
        }

        return Merge(matrix, mass, cancellation);
    }

    /// <summary>The caller's index of a row.</summary>
    public int Original(int row) => Order is null ? row : Order[row];

    /// <summary>The row that holds one of the caller's.</summary>
    public int Place(int original) => Places is null ? original : Places[original];

    private static double MeanReach(SparseRows matrix)
    {
        long sum = 0;
        for (int row = 0; row < matrix.Count; row++)
        {
            sum +=
                matrix.Starts[row] < matrix.Starts[row + 1] ? Math.Max(0, row - matrix.Columns[matrix.Starts[row]]) : 0;
        }

        return (double)sum / matrix.Count;
    }

    private static StoredPencil Merge(CsrMatrix matrix, CsrMatrix? mass, CancellationToken cancellation)
    {
        if (mass is null || mass.IsDiagonal)
        {
            return new(matrix.Rows, null, mass?.Sums.Diagonal ?? LongArray.Filled(matrix.Size, 1.0))
            {
                Sums = matrix.Sums,
                DiagonalRemainders = matrix.DiagonalRemainders,
            };
        }

        var a = matrix.Rows;
        var m = mass.Rows;
        if (!a.Starts.SequenceEqual(m.Starts) || !a.Columns.SequenceEqual(m.Columns))
        {
            a = CsrMatrix.Combination(1, matrix.Rows, 0, mass.Rows, cancellation);
            m = CsrMatrix.Combination(0, matrix.Rows, 1, mass.Rows, cancellation);
        }

        return new(a, m.Values, mass.Sums.Diagonal)
        {
            Sums = matrix.Sums,
            MassSums = mass.Sums,
            DiagonalRemainders = matrix.DiagonalRemainders,
        };
    }
}
