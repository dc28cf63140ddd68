using RationalPure.Core.Measuring;
using RationalPure.Core.Refinement;

namespace RationalPure.Core;

/// <summary>The refined method for several functions that share their atoms.</summary>
internal static class SharedRefinement
{
    /// <summary>
    /// For each degree from 0, every function's state by least squares, and the way to better states of that degree,
    /// which costs several times as much.
    /// </summary>
    public static IEnumerable<(FitState[] States, Func<FitState[]> Levelled)> Iterate(Problem[] problems)
    {
        FitState[] start = Array.ConvertAll(problems, FitState.Start),
            states = start;
        yield return (start, () => start);
        var (history, cost) = (new PositionHistory(new([]), null), 0.0);
        while (history.Last.Count < Problem.TermLimit)
        {
            var (search, before, last) = (new SharedSearch(problems, history, cost), states, history);
            if (!search.LeastSquares.All(fit => double.IsFinite(fit.Error)))
            {
                yield break;
            }

            (states, history, cost) = (
                Advance(search.LeastSquares),
                new(new(search.Best.Positions), history.Last),
                search.Best.Cost
            );
            yield return (states, () => Advance(search.Level()));

            FitState[] Advance(Measurement[] fits) =>
                [
                    .. fits.Select(
                        (fit, f) =>
                            before[f]
                                .Record(
                                    problems[f],
                                    fit,
                                    fit.Expansion.Parameters[^(last.Newest(search.Best.Positions) + 1)],
                                    nameof(Refined)
                                )
                    ),
                ];
        }
    }
}
