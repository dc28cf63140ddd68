using RationalPure.Core.Numerics;

namespace RationalPure.Core.Linear;

/// <summary>
/// Minimises max |value − row·x| over a growing set of rows by single-point exchange: the dual simplex method.
/// For a Haar system that is Remez's algorithm, and it needs no sign changes to work on any other.
/// </summary>
internal sealed class Exchange(int unknowns, int capacity, Action? checkpoint) : IDisposable
{
    // Outside a Haar system multipliers can be zero; lifting them by this much keeps the method from cycling.
    private const double Perturbation = 1e-12;
    private const double SmallestPivot = 1e-11;
    private const double Precision = 1e-11;

    private readonly Scratch rows = new(capacity, unknowns + 1);
    private readonly UpdatedLu system = new(unknowns + 1);
    private readonly int[] reference = new int[unknowns + 1];
    private readonly double[] signs = new double[unknowns + 1];
    private readonly double[] objective = new double[unknowns + 1];
    private bool started;

    public int Count { get; set; }

    /// <summary>The rows that are no points, but demand that row·x be at least 0. They come after the first points.</summary>
    public Range Bounds { get; set; }

    /// <summary>The levelled error on the reference, which no x can beat.</summary>
    public double Level { get; private set; }

    /// <summary>One unknown's entries in every row, or for the last index the values.</summary>
    public Span<double> Column(int index) => rows.Column(index);

    /// <summary>Adds a row, with its value last.</summary>
    public void Add(ReadOnlySpan<double> row)
    {
        for (int j = 0; j < row.Length; j++)
        {
            rows[Count, j] = row[j];
        }

        Count++;
    }

    /// <summary>Writes the best x, going on from the reference of the last call.</summary>
    public void Solve(Span<double> best)
    {
        using var scratch = new Scratch(Count);
        var residual = scratch.Span;
        started = started || Start(best, residual);
        Span<double> x = stackalloc double[unknowns + 1];
        double lowest = double.PositiveInfinity;
        bool going = started && Factor();
        for (int exchange = 0; going && exchange < 50 * (unknowns + 1); exchange++)
        {
            for (int i = 0; i <= unknowns; i++)
            {
                x[i] = signs[i] * rows[reference[i], unknowns];
            }

            checkpoint?.Invoke();
            system.Solve(x);
            Level = x[unknowns];
            int worst = WorstRow(x, residual);
            double error = Math.Abs(residual[worst]);

            // An earlier x may owe its lower error to breaking a bound.
            if (error < lowest || Bounds.End.Value > 0)
            {
                lowest = error;
                x[..unknowns].CopyTo(best);
            }

            bool entered =
                error > Level * (1 + Precision) + 4 * Simd.Epsilon && Enter(worst, Math.CopySign(1, residual[worst]));

            // Only fresh factors may end the search, so that the updates' rounding is not in its result.
            going = (entered && !system.IsFull) || (system.Updates > 0 && Factor());
        }
    }

    /// <summary>Whether this row holds the last solution where it is.</summary>
    public bool IsActive(int row) => started && reference.Contains(row);

    public void Dispose()
    {
        rows.Dispose();
        system.Dispose();
    }

    private int WorstRow(ReadOnlySpan<double> x, Span<double> residual)
    {
        rows.Column(unknowns)[..Count].CopyTo(residual);
        for (int j = 0; j < unknowns; j++)
        {
            Simd.AddScaled(-x[j], rows.Column(j)[..Count], residual);
        }

        // A broken bound counts as an error that much above the level.
        foreach (ref double excess in residual[Bounds])
        {
            excess = started && excess > 0 ? Level + excess : 0;
        }

        return Simd.IndexOfMaxAbs(residual);
    }

    /// <summary>
    /// Interpolates at the rows that pivoting picks, and completes the reference with the worst other row.
    /// </summary>
    private bool Start(Span<double> interpolant, Span<double> residual)
    {
        Span<int> pivots = stackalloc int[unknowns];
        using var tall = new Scratch(Count, unknowns);
        for (int j = 0; j < unknowns; j++)
        {
            rows.Column(j)[..Count].CopyTo(tall.Column(j));
            tall.Column(j)[Bounds].Clear();
        }

        if (!Lu.Factor(tall, pivots))
        {
            return false;
        }

        int[] order = [.. Enumerable.Range(0, Count)];
        using var square = new Scratch(unknowns, unknowns);
        for (int i = 0; i < unknowns; i++)
        {
            (order[i], order[pivots[i]]) = (order[pivots[i]], order[i]);
            (reference[i], pivots[i]) = (order[i], i);
            tall.Column(i)[..unknowns].CopyTo(square.Column(i));
            interpolant[i] = rows[reference[i], unknowns];
        }

        Lu.Solve(square, pivots, interpolant[..unknowns]);
        int extra = reference[unknowns] = WorstRow(interpolant, residual);
        if (Array.IndexOf(reference, extra) < unknowns)
        {
            return false;
        }

        // The multipliers are the combination of the reference's rows that vanishes.
        Span<double> multipliers = stackalloc double[unknowns + 1];
        multipliers[unknowns] = Math.CopySign(1, residual[extra]);
        for (int j = 0; j < unknowns; j++)
        {
            multipliers[j] = -multipliers[unknowns] * rows[extra, j];
        }

        Lu.SolveTransposed(square, pivots, multipliers[..unknowns]);
        objective[unknowns] = 1;
        for (int i = 0; i <= unknowns; i++)
        {
            signs[i] = Math.CopySign(1, multipliers[i]);
            for (int j = 0; j < unknowns; j++)
            {
                objective[j] += Perturbation * (1 + Math.Sqrt(i)) * signs[i] * rows[reference[i], j];
            }
        }

        return true;
    }

    private int LevelIn(int row) => row >= Bounds.Start.Value && row < Bounds.End.Value ? 0 : 1;

    private bool Factor()
    {
        for (int j = 0; j < unknowns; j++)
        {
            for (int i = 0; i <= unknowns; i++)
            {
                system.Matrix[i, j] = signs[i] * rows[reference[i], j];
            }
        }

        for (int i = 0; i <= unknowns; i++)
        {
            system.Matrix[i, unknowns] = LevelIn(reference[i]);
        }

        return system.Factor();
    }

    /// <summary>Swaps a row into the reference in place of the one whose multiplier reaches zero first.</summary>
    private bool Enter(int row, double sign)
    {
        Span<double> multipliers = stackalloc double[unknowns + 1],
            direction = stackalloc double[unknowns + 1];
        objective.CopyTo(multipliers);
        for (int j = 0; j <= unknowns; j++)
        {
            direction[j] = j < unknowns ? sign * rows[row, j] : LevelIn(row);
        }

        system.SolveTransposed(multipliers);
        system.SolveTransposed(direction);
        int leaving = -1;
        double least = double.PositiveInfinity,
            smallest = SmallestPivot * Simd.MaxAbs(direction);
        for (int i = 0; i <= unknowns; i++)
        {
            if (direction[i] > smallest && multipliers[i] / direction[i] < least)
            {
                (leaving, least) = (i, multipliers[i] / direction[i]);
            }
        }

        if (leaving < 0 || (reference[leaving] == row && signs[leaving] == sign))
        {
            return false;
        }

        (reference[leaving], signs[leaving]) = (row, sign);
        system.Replace(leaving, direction);
        return true;
    }
}
