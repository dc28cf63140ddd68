using RationalPure.Core.Measuring;
using RationalPure.Core.Meshes;

namespace RationalPure.Core.Refinement;

/// <summary>
/// Least-squares searches for pole positions, for degrees where the best negative poles merge, run off or lie far from
/// the last.
/// </summary>
internal sealed class MultiStart(Problem problem, AtomSpace space, Measurement last)
{
    // These budgets are where the sweep in the benchmarks stops gaining from more.
    private const int ScreeningSteps = 9;
    private const int DescentSteps = 20;
    private const int Finalists = 3;
    private const int Reweightings = 5;
    private const int StepsPerReweighting = 3;
    private const int NodesPerPole = 3;
    private const int NodesEverywhere = 24;

    /// <summary>Successive halving: descends a little from every start, and further from the most promising.</summary>
    public double[] Screen(double[][] starts)
    {
        int count = starts[0].Length;
        double[] cover = [.. starts[0], starts.Min(start => start[0]), starts.Max(start => start[^1])];
        using var model = new VariableProjection(problem, space, NodesFor(cover), count);

        // A few poles may have to cross the whole interval, and their steps cost little.
        int steps = ScreeningSteps + DescentSteps / count;
        Trial[] finalists =
        [
            .. starts
                .Select(start => Descent.Run(model, start, steps, Descent.FromAfar(space)))
                .OrderBy(trial => trial.Cost)
                .Take(Finalists),
        ];
        return finalists.Length == 1
            ? finalists[0].Positions
            : finalists
                .Select(trial => Descent.Run(model, trial.Positions, DescentSteps, Linearisation.Derivative))
                .MinBy(trial => trial.Cost)!
                .Positions;
    }

    /// <summary>
    /// Descends to the least-squares optimum, then moves toward the minimax one by Lawson's reweighting. Gives the best
    /// expansion on the way.
    /// </summary>
    public Measurement Polish(double[] positions, double ridge)
    {
        using var model = new VariableProjection(problem, space, NodesFor(positions), positions.Length, ridge);
        Measurement latest = Descend(DescentSteps),
            best = latest;
        for (int round = 0; round < Reweightings; round++)
        {
            model.FavourHighLobes(latest.Expansion);
            latest = Descend(StepsPerReweighting);
            best = latest.Error < best.Error ? latest : best;
        }

        return best;

        Measurement Descend(int steps)
        {
            positions = Descent.Run(model, positions, steps, Linearisation.Derivative).Positions;
            return Measurement.Estimate(problem, model.Solve(positions));
        }
    }

    /// <summary>
    /// Raises the price of large coefficients until the fit respects the cap, or the price outweighs the error.
    /// </summary>
    public Measurement WithinCap(Measurement fit)
    {
        const double Rise = 2,
            FirstShare = 0.05;
        double allowed = problem.MaxAmplification * problem.Meshes.Size;
        for (
            double price = FirstShare * Math.Min(fit.Error, last.Error);
            fit.Amplification > problem.MaxAmplification && price > 0 && price < last.Error / FirstShare;
            price *= Rise
        )
        {
            fit = Polish(space.PositionsOf(fit.Expansion.Parameters), price / allowed);
        }

        return fit;
    }

    /// <summary>
    /// The fit with its touching poles let nearer, if that gains far more than usual: f then has close poles of its
    /// own.
    /// In a caller's range any gain counts, since poles pile up at its ends.
    /// </summary>
    public Measurement? Tighten(Measurement fit)
    {
        double worthwhile = problem.Dictionary.Range is null ? 0.25 : 0.999;
        double[] positions = space.PositionsOf(fit.Expansion.Parameters);
        if (
            fit.IsNearRounding
            || !Enumerable.Range(1, positions.Length - 1).Any(j => space.Touch(positions[j - 1], positions[j]))
        )
        {
            return null;
        }

        using var model = new VariableProjection(problem, space.Tight, NodesFor(positions), positions.Length);
        double before = model.Fit(positions, Linearisation.None);
        var trial = Descent.Run(model, positions, StepsPerReweighting, Linearisation.Derivative);
        return trial.Cost < worthwhile * before
            ? new MultiStart(problem, space.Tight, last).Polish(trial.Positions, 0)
            : null;
    }

    /// <summary>Nodes where these atoms need them, twice as many where that is not known exactly, a few everywhere, and the peaks that the last degree left.</summary>
    private Mesh NodesFor(double[] positions)
    {
        var everywhere = problem.Meshes.Coarse.Thin(NodesEverywhere);
        return space
            .Nodes(positions, (space is PoleSpace ? 1 : 2) * (NodesPerPole * positions.Length + 16))
            .Merge([.. Enumerable.Range(0, everywhere.Count).Select(i => everywhere[i])])
            .Merge(last.HighestPeaks(3 * last.Expansion.Terms + 8));
    }
}
