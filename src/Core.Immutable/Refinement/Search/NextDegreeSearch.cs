using RationalPure.Core.Linear;
using RationalPure.Core.Measuring;
using RationalPure.Core.Numerics;

namespace RationalPure.Core.Refinement;

/// <summary>
/// Finds the best expansion with one more pole: by Newton's method while the error equioscillates, else by ever wider
/// searches.
/// </summary>
internal sealed class NextDegreeSearch(Problem problem, PoleSpace space, Measurement last)
{
    // Within this of its lower bound, a result leaves nothing to search for.
    private const double ProvedBest = 1.001;

    // A start costs about the cube of the number of poles: low rungs try them all, high rungs a few.
    private const int StartBudget = 400;
    private const int FewestStarts = 4;

    // A rung that leaves more of the error than this tries as many starts again, and then some shaken ones.
    private const double PoorGain = 0.9;
    private const int ShakeBudget = 64;
    private const int FewestShakes = 2;
    private const double ShakeWidth = 2;

    private readonly MultiStart search = new(problem, space, last);

    /// <summary>The best expansion found within the cap on amplification.</summary>
    public Measurement? Best { get; private set; }

    /// <summary>Whether a better expansion was turned down for its amplification.</summary>
    public bool IsCapped { get; private set; }

    // Noise excuses a gap to the bound, unless the result made that noise itself by cancellation.
    public bool IsDone =>
        Best is { } best
        && best.Error <= ProvedBest * (best.BoundFor(problem, best.Expansion.Terms) ?? 0) + 8 * best.Noise
        && best.Rounding.OfSum < 4 * last.Noise + best.Error / 100;

    public bool HasGainedWell => Best?.Error < PoorGain * last.Error;

    public void Climb(PoleHistory ladder)
    {
        int count = ladder.Top.Count + 1;
        List<double[]> starts = [];
        if (count > 2)
        {
            double[] trend = space.Confine(ladder.Extrapolated());
            Consider(RemezNewton.Free(problem, space, trend, last.Noise));
            if (IsDone || last.Rounding.Exhausts(last.Error))
            {
                return;
            }

            starts.Add(search.Screen([trend]));
            Consider(RemezNewton.Free(problem, space, starts[0], last.Noise));
            if (IsDone)
            {
                return;
            }
        }

        // Near rounding level, a fresh spread ends far behind the last rung's poles.
        bool isLate = last.IsNearRounding && count > 2;
        starts.AddRange([
            .. isLate ? [] : new[] { space.Spread(count) },
            .. ladder.Insertions(space.Active).Select(space.Confine),
        ]);
        int batch = Math.Max(isLate ? FewestStarts - 1 : FewestStarts, StartBudget / (count * count));
        SearchFrom([.. starts.Take(batch)]);
        if (IsStuck(count) && batch < starts.Count)
        {
            SearchFrom([.. starts.Skip(batch).Take(batch)]);
        }

        // Least squares can rank the basins otherwise than the largest error does, so each of these is followed to its
        // end.
        var random = new SplitMix((ulong)count);
        for (int shake = 0; shake < Math.Max(FewestShakes, ShakeBudget / count) && IsStuck(count); shake++)
        {
            SearchFrom([
                space.Confine([
                    .. starts[shake % starts.Count].Select(position => position + ShakeWidth * (2 * random.Next() - 1)),
                ]),
            ]);
        }
    }

    /// <summary>Considers a fit from elsewhere, and goes on from it if it is the best so far.</summary>
    public void StartFrom(Expansion candidate)
    {
        if (Consider(candidate))
        {
            Level(space.Tight, search.PolishTightly(space.Tight.Confine(space.PositionsOf(candidate.Parameters))));
        }
    }

    private bool IsStuck(int count) =>
        !IsDone
        && !IsCapped
        && !last.IsNearRounding
        && !HasGainedWell
        && !(last.BoundFor(problem, count) > PoorGain * last.Error);

    private void SearchFrom(double[][] starts)
    {
        double[] positions = search.Screen(starts);
        Consider(RemezNewton.Free(problem, space, positions, last.Noise));
        if (IsDone)
        {
            return;
        }

        var polished = search.Polish(positions, 0);
        Level(space, polished);
        if (IsCapped)
        {
            Consider(search.WithinCap(polished).Expansion);
        }
        else if (!IsDone && search.Tighten(polished) is { } tightened)
        {
            Level(space.Tight, tightened);
        }
    }

    /// <summary>Considers a least-squares fit, and the minimax fit nearest to it.</summary>
    private void Level(PoleSpace within, Measurement fit)
    {
        Consider(fit.Expansion);
        if (
            fit.Error < 2 * last.Error
            && !Consider(RemezNewton.Constrained(problem, within, fit))
            && !fit.IsNearRounding
        )
        {
            Consider(LinearMinimax.Solve(problem, [.. fit.Expansion.Parameters])?.Expansion);
        }
    }

    /// <summary>Measures the expansion, and keeps it if it is the best so far.</summary>
    private bool Consider(Expansion? expansion)
    {
        if (
            expansion is null
            || Measurement.IfBelow(problem, expansion, Best?.Error ?? double.PositiveInfinity) is not { } measured
        )
        {
            return false;
        }

        bool allowed = measured.Amplification <= problem.MaxAmplification;
        (Best, IsCapped) = allowed ? (measured, IsCapped) : (Best, true);
        return allowed;
    }
}
