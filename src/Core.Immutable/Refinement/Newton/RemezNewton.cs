using RationalPure.Core.Measuring;
using RationalPure.Core.Meshes;
using RationalPure.Core.Numerics;

namespace RationalPure.Core.Refinement;

/// <summary>
/// Newton's method on the alternation equations. Each round levels the error of the linearised expansion on a
/// reference, moves the reference to that error's peaks, and moves the poles as the linearisation asks.
/// </summary>
internal sealed class RemezNewton
{
    private const int UsualRounds = 24;
    private const double LongestMove = 0.8;

    // Convergence is quadratic, so after a move this short the poles are right to six digits.
    private const double SettledMove = 1e-3;

    // The share by which the highest peak of a level error may pass the others.
    private const double Unevenness = 1e-5;

    // Moves that stop shrinking below this length are driven by rounding.
    private const double NoisyMove = 0.05;

    // Each step of polishing gains about three digits of a smooth peak's height.
    private const int StepsForPeak = 3;

    // An iteration whose moves fail to shrink this often is not converging.
    private const int MaxSetbacks = 3;

    private readonly Problem problem;
    private readonly AtomSpace space;
    private readonly double[] positions;

    // Poles in one group move together; a pole in group −1 stays where it is.
    private readonly int[] groups;
    private readonly int groupCount;
    private readonly LinearisedExpansion linearised;
    private readonly double[] moves;
    private readonly double[] means;

    private RemezNewton(Problem problem, AtomSpace space, double[] start, int[] groups)
    {
        (this.problem, this.space, positions, this.groups) = (problem, space, [.. start], groups);
        groupCount = groups.Max() + 1;
        linearised = new LinearisedExpansion(space);
        (moves, means) = (new double[groupCount], new double[start.Length]);
    }

    private int ReferenceSize => problem.ConstantColumns + positions.Length + groupCount + 1;

    // Poles that are tens of decades deep, as for z^0.01 from 0, have as far again to go by short moves.
    private double RoundsAllowed => UsualRounds + 2 * Math.Max(0, Math.Log(Simd.Epsilon) - positions[0]);

    /// <summary>Moves every pole freely. Null if they cross, leave the range or do not settle.</summary>
    public static Expansion? Free(Problem problem, AtomSpace space, double[] start, Measurement last)
    {
        var newton = new RemezNewton(problem, space, start, [.. Enumerable.Range(0, start.Length)]);
        Array.Fill(newton.linearised.Weights, 1);
        return newton.Run(
            (space is PoleSpace ? null : Stretched(problem, last, newton.ReferenceSize))
                ?? space.Nodes(start, newton.ReferenceSize),
            last.Noise
        );
    }

    /// <summary>
    /// Goes on from a least-squares fit, keeping its poles that touch together and those on a bound in place.
    /// </summary>
    public static Expansion? Constrained(Problem problem, AtomSpace space, Measurement start)
    {
        double[] positions = space.PositionsOf(start.Expansion.Parameters);
        var groups = new int[positions.Length];
        for (int first = 0, end = 1, group = 0; first < positions.Length; first = end++)
        {
            while (end < positions.Length && space.Touch(positions[end - 1], positions[end]))
            {
                end++;
            }

            bool pinned =
                positions[first] < space.Bounds.Lower + AtomSpace.Contact
                || positions[end - 1] > space.Bounds.Upper - AtomSpace.Contact;
            groups.AsSpan(first..end).Fill(pinned ? -1 : group++);
        }

        var newton = new RemezNewton(problem, space, positions, groups);
        for (int j = 0; j < positions.Length; j++)
        {
            newton.linearised.Weights[j] =
                start.Expansion.Coefficients[^(j + 1)] * space.Height(start.Expansion.Parameters[^(j + 1)]);
        }

        return Alternation.Select(start.Peaks.Span, newton.ReferenceSize) is { } reference
            ? newton.Run(Mesh.Of(reference), start.Noise)
            : null;
    }

    /// <summary>The last degree's reference, spread over two more points. Only poles have a formula for a good one.</summary>
    private static Mesh? Stretched(Problem problem, Measurement last, int count)
    {
        var mesh = problem.Meshes.Working;
        if (count < 5 || count > mesh.Count || Alternation.Select(last.Peaks.Span, count - 2) is not { } peaks)
        {
            return null;
        }

        double[] places = Array.ConvertAll(peaks, peak =>
            Array.BinarySearch(mesh.Z, peak.Z) is var index && index < 0 ? ~index - 0.5 : index
        );
        return
            Mesh.Of([
                .. Resampling
                    .Spread(places, count)
                    .Select(place => (int)Math.Round(place))
                    .Distinct()
                    .Select(index => mesh[index]),
            ])
                is var reference
            && reference.Count == count
            ? reference
            : null;
    }

    private Expansion? Run(Mesh reference, double noise)
    {
        double lastMove = double.PositiveInfinity;
        for (
            int round = 0, setbacks = 0;
            round < RoundsAllowed && setbacks < MaxSetbacks && reference.Count == ReferenceSize;
            round++
        )
        {
            if (Level(reference) is not { } level)
            {
                return null;
            }

            double move = Simd.MaxAbs(moves);

            // An inexact Newton method: while the poles still move, one parabola places a peak well enough.
            var peaks = Peaks.Estimate(problem, linearised, noise, move > NoisyMove ? 1 : StepsForPeak);
            if (!Move(Math.Min(1, LongestMove / move)))
            {
                return null;
            }

            bool isLevel = Peaks.Highest(peaks) <= Math.Abs(level) * (1 + Unevenness) + 4 * noise;
            if (isLevel && (move < SettledMove || (move < NoisyMove && move > lastMove / 2)))
            {
                return Settle(reference, level, noise);
            }

            if (Alternation.Select(peaks, ReferenceSize) is { } next)
            {
                reference = Mesh.Of(next);
            }
            else if (!isLevel)
            {
                return null;
            }

            setbacks += move > lastMove && move > NoisyMove ? 1 : 0;
            lastMove = move;
        }

        return null;
    }

    /// <summary>
    /// Solves for the linearised expansion whose error is ±level on the reference, and for the moves that it implies.
    /// </summary>
    private double? Level(Mesh reference)
    {
        int size = reference.Count,
            offset = problem.ConstantColumns,
            slopes = offset + positions.Length;
        using var system = new Scratch(size, size);
        Span<double> solution = stackalloc double[size],
            slope = stackalloc double[size];
        Span<int> pivots = stackalloc int[size];
        reference.W.AsSpan(0, offset * size).CopyTo(system.Column(0));
        double scale = Simd.MaxAbs(linearised.Weights);
        for (int j = 0; j < positions.Length; j++)
        {
            means[j] = space.Sample(positions[j], reference.Z, reference.W, system.Column(offset + j), slope);
            if (groups[j] >= 0)
            {
                Simd.AddScaled(linearised.Weights[j] / scale, slope, system.Column(slopes + groups[j]));
            }
        }

        for (int i = 0; i < size; i++)
        {
            system[i, size - 1] = i % 2 == 0 ? 1 : -1;
            solution[i] = reference.W[i] * reference.F[i];
        }

        if (!Lu.Factor(system, pivots))
        {
            return null;
        }

        Lu.Solve(system, pivots, solution);
        linearised.Constant = offset * solution[0];
        for (int j = 0; j < positions.Length; j++)
        {
            (linearised.Positions[j], linearised.Parameters[j]) = (positions[j], space.ParameterAt(positions[j]));
            linearised.Slopes[j] = groups[j] < 0 ? 0 : solution[slopes + groups[j]] * (linearised.Weights[j] / scale);
            linearised.Weights[j] = solution[offset + j];
            if (groups[j] >= 0)
            {
                moves[groups[j]] = linearised.Slopes[j] / linearised.Weights[j];
            }
        }

        return double.IsFinite(Simd.MaxAbs(solution) + Simd.MaxAbs(moves)) ? solution[^1] : null;
    }

    private bool Move(double share)
    {
        Span<double> move = stackalloc double[positions.Length];
        Span<bool> isFree = stackalloc bool[positions.Length];
        for (int j = 0; j < positions.Length; j++)
        {
            move[j] = groups[j] < 0 ? 0 : share * moves[groups[j]];
            isFree[j] =
                (j == 0 || groups[j - 1] != groups[j]) && (j == positions.Length - 1 || groups[j + 1] != groups[j]);
        }

        DenominatorStep.Apply(space, positions, move, isFree, means, 2 * DenominatorStep.ModestSwing);
        Array.Sort(positions);
        for (int j = 0; j < positions.Length; j++)
        {
            if (
                (groups[j] >= 0 && !space.Bounds.Contains(positions[j]))
                || (j > 0 && positions[j] < positions[j - 1] + AtomSpace.Contact)
            )
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The true expansion, without slopes, that takes the levelled values on the reference.</summary>
    private Expansion Settle(Mesh reference, double level, double noise)
    {
        var levelled = new Mesh(reference.Count);
        for (int i = 0; i < levelled.Count; i++)
        {
            levelled[i] = reference[i] with { F = reference.F[i] - (i % 2 == 0 ? level : -level) / reference.W[i] };
        }

        using var model = new VariableProjection(problem, space, levelled, positions.Length);
        return Descent.Settle(model, positions, (Unevenness * Math.Abs(level) + noise) / problem.Meshes.WeightedSize);
    }
}
