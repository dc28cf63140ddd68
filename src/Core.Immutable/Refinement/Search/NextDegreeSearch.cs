using RationalPure.Core.Linear;
using RationalPure.Core.Measuring;
using RationalPure.Core.Numerics;

namespace RationalPure.Core.Refinement;

/// <summary>
/// Finds the best expansion with one more atom than the <paramref name="last"/>: by continuation while the error
/// equioscillates, and else by a multi-start search with basin hopping.
/// </summary>
internal sealed class NextDegreeSearch(Problem problem, AtomSpace space, Measurement last)
{
    // Within this of its lower bound, a result leaves nothing to search for.
    private const double ProvedBest = 1.001;

    // A start costs about the cube of the number of poles: low degrees try them all, high degrees a few.
    private const int StartBudget = 400;
    private const int FewestStarts = 8;
    private const int HopBudget = 64;
    private const int FewestHops = 2;

    // A degree that leaves more of the error than this is likely to sit in a poor basin.
    private const double PoorGain = 0.9;

    // About two spacings of well-placed poles: far enough to leave a basin.
    private const double HopLength = 2;

    private readonly MultiStart leastSquares = new(problem, space, last);

    /// <summary>The best expansion found within the cap on amplification.</summary>
    public Measurement? Best { get; private set; }

    /// <summary>Whether a better expansion was turned down for its amplification.</summary>
    public bool IsCapped { get; private set; }

    /// <summary>Noise excuses a gap to the bound, unless the result made that noise itself by cancellation.</summary>
    public bool IsProvedBest =>
        Best is { } best
        && best.Error <= ProvedBest * (best.BoundFor(problem, best.Expansion.Terms) ?? 0) + 8 * best.Noise
        && best.Rounding.OfSum < 4 * last.Noise + best.Error / 100;

    public bool HasGainedWell => Best?.Error < PoorGain * last.Error;

    private bool IsStuck => !(IsProvedBest || HasGainedWell || IsCapped || last.Rounding.LeavesNoRoom(last.Error));

    public void Run(PositionHistory history)
    {
        int count = history.Last.Count + 1;
        double[] spread = space.Spread(),
            predicted = count > 2 ? space.Confine(history.Predict()) : spread;
        if (Consider(RemezNewton.Free(problem, space, predicted, last)) && IsProvedBest)
        {
            return;
        }

        double[][] starts =
        [
            .. new[] { predicted, spread }.Distinct(),
            .. history.Insertions(space.Active).Select(space.Confine),
        ];
        DescendFrom([.. starts.Take(Math.Max(FewestStarts, StartBudget / (count * count)))]);

        // Least squares can rank the basins otherwise than the largest error does, so each hop is followed to its end.
        var random = new SplitMix((ulong)count);
        for (int hop = 0; hop < Math.Max(FewestHops, HopBudget / count) && IsStuck; hop++)
        {
            var displaced = starts[hop % starts.Length]
                .Select(position => position + HopLength * (2 * random.Next() - 1));
            DescendFrom([space.Confine([.. displaced])]);
        }
    }

    /// <summary>Measures the expansion, and keeps it if it is the best so far.</summary>
    public bool Consider(Expansion? expansion)
    {
        if (
            expansion is null
            || !problem.Allows(expansion)
            || Measurement.IfBelow(problem, expansion, Best?.Error ?? double.PositiveInfinity) is not { } measured
        )
        {
            return false;
        }

        bool allowed = measured.Amplification <= problem.MaxAmplification;
        (Best, IsCapped) = allowed ? (measured, IsCapped) : (Best, true);
        return allowed;
    }

    private void DescendFrom(double[][] starts)
    {
        var polished = leastSquares.Polish(leastSquares.Screen(starts), 0);
        Level(space, polished);
        if (IsCapped)
        {
            Consider(leastSquares.WithinCap(polished).Expansion);
        }
        else if (!IsProvedBest && leastSquares.Tighten(polished) is { } tightened)
        {
            Level(space.Tight, tightened);
        }
    }

    /// <summary>Considers a least-squares fit, and the minimax fit nearest to it.</summary>
    private void Level(AtomSpace within, Measurement fit)
    {
        Consider(fit.Expansion);
        if (
            fit.Error < 2 * last.Error
            && !Consider(RemezNewton.Constrained(problem, within, fit))
            && !fit.IsNearRounding
        )
        {
            Consider(LinearMinimax.Solve(problem, [.. fit.Expansion.Parameters], fit)?.Expansion);
        }
    }
}
