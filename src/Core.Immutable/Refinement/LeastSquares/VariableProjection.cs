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
internal sealed class VariableProjection : IProjection, IDisposable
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
    public VariableProjection(Problem problem, AtomSpace space, Mesh nodes, int poles, double ridge = 0)
    {
        (this.problem, Space, this.nodes, offset) = (problem, space, nodes, problem.ConstantColumns);
        linear = offset + poles;

        // The zero function has no size of its own.
        var (size, unit) =
            problem.Meshes.WeightedSize > 0
                ? (problem.Meshes.Size, problem.Meshes.Size / problem.Meshes.WeightedSize)
                : (1, 1);
        weights = Array.ConvertAll(nodes.W, weight => weight * unit);
        values = Array.ConvertAll(nodes.F, value => value / size);
        this.ridge = ridge * unit;
        matrix = new Scratch(Householder.PaddedRows(Math.Max(nodes.Count, poles + 1) + linear), linear + poles + 1);
        (means, reflectorScales, coefficients) = (new double[poles], new double[matrix.Columns], new double[linear]);
    }

    public AtomSpace Space { get; }

    public double Floor =>
        Math.Max(Math.Abs(matrix[matrix.Columns - 1, matrix.Columns - 1]) / Math.Sqrt(nodes.Count), Simd.Epsilon / 8);

    /// <summary>Where coefficients must be positive, the most negative is held at 0 until none is left.</summary>
    /// <inheritdoc/>
    public double Fit(double[] positions, Linearisation kind)
    {
        Span<bool> isHeld = stackalloc bool[linear];
        double cost = FitFree(positions, kind, isHeld);
        while (problem.HasPositiveCoefficients && coefficients.Min() is var least && least < 0)
        {
            isHeld[Array.IndexOf(coefficients, least)] = true;
            cost = FitFree(positions, kind, isHeld);
        }

        return cost;
    }

    private double FitFree(double[] positions, Linearisation kind, ReadOnlySpan<bool> isHeld)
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
            if (isHeld[j])
            {
                matrix.Column(j).Clear();
                matrix[count + j, j] = 1;
            }
        }

        Householder.Factor(matrix, reflectorScales, last + 1);
        matrix.Column(last)[..linear].CopyTo(coefficients);
        Householder.SolveUpper(matrix, coefficients);
        for (int j = 0; j < linear; j++)
        {
            coefficients[j] = isHeld[j] ? 0 : coefficients[j];
        }

        return Simd.Norm(matrix.Column(last)[linear..(last + 1)]) / Math.Sqrt(count);
    }

    public StepModel Linearise(double[] positions)
    {
        var model = new Scratch(positions.Length + 1, positions.Length + 1);
        WriteModel(model, 0, 1);
        return new(Space, positions, model);
    }

    /// <summary>Writes the triangular Jacobian and then the residual of the last fit, times a factor, from a row on.</summary>
    public void WriteModel(Scratch model, int row, double factor)
    {
        for (int j = 0; j <= means.Length; j++)
        {
            double scale = linearisation == Linearisation.Derivative && j < means.Length ? coefficients[offset + j] : 1;
            Simd.AddScaled(
                factor * scale / Math.Sqrt(nodes.Count),
                matrix.Column(linear + j).Slice(linear, j + 1),
                model.Column(j)[row..]
            );
        }
    }

    public void Move(double[] positions, ReadOnlySpan<double> move, ReadOnlySpan<bool> isFree) =>
        DenominatorStep.Apply(
            Space,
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
        return Space.Expand(positions, offset > 0 ? scaled[0] : 0, scaled.AsSpan(offset));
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
