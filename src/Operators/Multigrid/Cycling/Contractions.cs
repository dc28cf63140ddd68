using System.Collections.Concurrent;
using RationalPure.Operators.Krylov;
using RationalPure.Operators.Lanes;

namespace RationalPure.Operators.Multigrid;

/// <summary>
/// The share of the error that one cycle leaves. It changes slowly with the shift, so it is measured on a few ladders of
/// shifts, which all preconditioners of a hierarchy share. Safe to use from several threads.
/// </summary>
internal sealed class Contractions(LanePool pool)
{
    // The lowest rungs of two ladders differ by this factor.
    private const double Spacing = 16;

    // The least Ritz value has settled to a few percent after these steps.
    private const int Steps = 24;
    private const double Margin = 1.2;
    private const double Exhausted = 1e-12;

    private readonly ConcurrentDictionary<double, double> ofLowestRungs = [];

    /// <summary>A bound for all of a group's shifts, which must be positive and increasing.</summary>
    public double Of(ShiftGroup group, SolveMonitor monitor)
    {
        var levels = pool.Hierarchy.Levels;
        double lowestRung =
            group.Depth < levels.Count - 1
                ? levels[group.Depth].Top / ShiftGroup.SmootherSuffices
                : Math.Pow(Spacing, Math.Floor(Math.Log(group.Shifts[0], Spacing)));
        return ofLowestRungs.GetOrAdd(lowestRung, shift => Measure(Ladder(shift), monitor));
    }

    /// <summary>Shifts from this one to the top of the spectrum, evenly in their logarithm.</summary>
    private ShiftGroup Ladder(double lowest)
    {
        double span = Math.Max(1, pool.Hierarchy.Levels[0].Top / lowest);
        var shifts = Enumerable.Range(0, Wide.Lanes).Select(lane => lowest * Math.Pow(span, lane / (Wide.Lanes - 1.0)));
        return new(pool.Hierarchy, [.. shifts]);
    }

    /// <summary>1 − the least Ritz value of the cycle times the matrix, over the lanes.</summary>
    private double Measure(ShiftGroup group, SolveMonitor monitor)
    {
        using var workspace = pool.Borrow();
        var systems = workspace.Systems;
        systems.Start(group, [systems.Space.Random(1)]);
        Tridiagonal[] runs = [.. Enumerable.Range(0, Wide.Lanes).Select(_ => new Tridiagonal())];
        var goals = systems.Norms * Wide.All(Exhausted);
        for (int step = 0; step < Steps; step++)
        {
            monitor.Cancellation.ThrowIfCancellationRequested();
            var norms = systems.Norms;
            var before = systems.Alignments;
            if (!systems.Step(goals))
            {
                return 1;
            }

            foreach (int lane in Enumerable.Range(0, Wide.Lanes).Where(lane => norms[lane] > goals[lane]))
            {
                runs[lane].Add(systems.Steps[lane], step == 0 ? 0 : systems.Alignments[lane] / before[lane]);
            }
        }

        return 1 - Math.Min(1, runs.Min(run => run.RitzInterval.Lower)) / Margin;
    }
}
