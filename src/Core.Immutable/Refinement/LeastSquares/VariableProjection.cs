using RationalPure.Core.Meshes;
using RationalPure.Core.Numerics;

namespace RationalPure.Core.Refinement;

/// <summary>How a least-squares fit is made linear in the moves of its poles.</summary>
internal enum Linearisation
{
    /// <summary>No move is wanted, which saves three quarters of the work.</summary>
    None,

    /// <summary>
    /// Multiply f by the change of denominator (Sanathanan and Koerner). It works from far away, but settles slightly
    /// off the optimum.
    /// </summary>
    Denominator,

    /// <summary>Differentiate the expansion (Gauss and Newton). It settles on the optimum, from nearby.</summary>
    Derivative,
}

/// <summary>
/// Least squares on fixed nodes for given poles, with the coefficients projected out and a linear model of moving the
/// poles.
/// Errors are in units of the weighted f and coefficients in units of f, so that no square overflows.
/// </summary>
internal sealed class VariableProjection : IDisposable
{
    // Roundings add up over the terms, while the penalty sums their squares.
    private const double RoundingPrice = 3;

    private readonly Problem problem;
    private readonly Mesh nodes;
    private readonly int offset;
    private readonly int linear;
    private readonly double ridge;
    private readonly double[] weights;
    private readonly double[] values;
    private readonly double[] means;
    private readonly double[] reflectorScales;
    private readonly double[] coefficients;

    // Columns: the constant, the atoms, their moves, and f. Rows: the nodes, then a penalty on each coefficient.
    private readonly Scratch matrix;
    private Linearisation linearisation;

    /// <summary>A coefficient costs its own rounding, and <paramref name="ridge"/> times its size besides.</summary>
    public VariableProjection(Problem problem, PoleSpace space, Mesh nodes, int poles, double ridge = 0)
    {
        (this.problem, Space, this.nodes, offset) = (problem, space, nodes, problem.ConstantColumns);
        linear = offset + poles;
        double size = problem.Meshes.Size,
            unit = size / problem.Meshes.WeightedSize;
        weights = Array.ConvertAll(nodes.W, weight => weight * unit);
        values = Array.ConvertAll(nodes.F, value => value / size);
        this.ridge = ridge * unit;
        matrix = new Scratch(Householder.PaddedRows(Math.Max(nodes.Count, poles + 1) + linear), linear + poles + 1);
        (means, reflectorScales, coefficients) = (new double[poles], new double[matrix.Columns], new double[linear]);
    }

    public PoleSpace Space { get; }

    /// <summary>The root-mean-square error that the linear model cannot remove by any move.</summary>
    public double Floor =>
        Math.Max(Math.Abs(matrix[matrix.Columns - 1, matrix.Columns - 1]) / Math.Sqrt(nodes.Count), Simd.Epsilon / 8);

    /// <summary>Fits the coefficients for these poles, and returns the root-mean-square error.</summary>
    public double Fit(double[] positions, Linearisation kind)
    {
        int count = nodes.Count,
            last = kind == Linearisation.None ? linear : matrix.Columns - 1;
        problem.Target.Checkpoint?.Invoke();
        linearisation = kind;
        matrix.Span.Clear();
        weights.AsSpan(0, offset * count).CopyTo(matrix.Column(0));
        var target = matrix.Column(last)[..count];
        Simd.Multiply(weights, values, target);
        for (int j = 0; j < positions.Length; j++)
        {
            Span<double> atom = matrix.Column(offset + j),
                move = matrix.Column(kind == Linearisation.None ? last + 1 : linear + j);
            means[j] = Space.Sample(positions[j], nodes.Z, weights, atom, move);
            if (kind == Linearisation.Denominator)
            {
                Simd.Multiply(values, atom, move);
                Simd.Scale(-1, move);
                Simd.AddScaled(means[j], target, move);
            }
        }

        for (int j = 0; j < linear; j++)
        {
            matrix[count + j, j] =
                Math.Sqrt(count) * (RoundingPrice * Simd.Epsilon * Simd.MaxAbs(matrix.Column(j)) + ridge);
        }

        Householder.Factor(matrix, reflectorScales, last + 1);
        matrix.Column(last)[..linear].CopyTo(coefficients);
        Householder.SolveUpper(matrix, coefficients);
        return Simd.Norm(matrix.Column(last)[linear..(last + 1)]) / Math.Sqrt(count);
    }

    /// <summary>The linear model around the last fit.</summary>
    public StepModel Linearise(double[] positions)
    {
        Span<double> scales = stackalloc double[positions.Length + 1];
        scales.Fill(1 / Math.Sqrt(nodes.Count));
        if (linearisation == Linearisation.Derivative)
        {
            Simd.Multiply(coefficients.AsSpan(offset), scales, scales);
        }

        return new StepModel(Space, positions, matrix, linear, scales);
    }

    public void Move(double[] positions, ReadOnlySpan<double> move, ReadOnlySpan<bool> isFree) =>
        DenominatorStep.Apply(
            positions,
            move,
            isFree,
            means,
            linearisation == Linearisation.Denominator ? double.PositiveInfinity : DenominatorStep.ModestSwing
        );

    /// <summary>The least-squares expansion on these poles.</summary>
    public Expansion Solve(double[] positions)
    {
        Fit(positions, Linearisation.None);
        return LastExpansion(positions);
    }

    public Expansion LastExpansion(double[] positions)
    {
        double[] scaled = Array.ConvertAll(coefficients, coefficient => coefficient * problem.Meshes.Size);
        return Space.Expand(problem.Dictionary, positions, offset > 0 ? scaled[0] : 0, scaled.AsSpan(offset));
    }

    /// <summary>
    /// Weights each lobe of the error by the root of its height, which moves least squares toward the minimax fit.
    /// </summary>
    public void FavourHighLobes(Expansion expansion)
    {
        // A lobe that is low now may be needed in the next round.
        const double LeastShare = 0.1;
        using var scratch = new Scratch(nodes.Count);
        var residual = scratch.Span;
        nodes.Residual(expansion, residual);
        double highest = Simd.MaxAbs(residual),
            sum = 0;
        for (int first = 0, end = 1; first < residual.Length && highest > 0; first = end++)
        {
            while (end < residual.Length && residual[end] > 0 == residual[first] > 0)
            {
                end++;
            }

            double factor = Math.Sqrt(Math.Max(Simd.MaxAbs(residual[first..end]) / highest, LeastShare));
            Simd.Scale(factor, weights.AsSpan(first..end));
            sum += factor * (end - first);
        }

        Simd.Scale(sum > 0 ? nodes.Count / sum : 1, weights);
    }

    public void Dispose() => matrix.Dispose();
}
