using RationalPure.Core.Linear;
using RationalPure.Core.Measuring;

namespace RationalPure.Core.Refinement;

/// <summary>Finds one degree's atoms for several functions at once, by descent on their stacked least-squares problem.</summary>
internal sealed class SharedSearch
{
    private const int DescentSteps = 8;
    private const int Reweightings = 10;
    private const int StepsPerReweighting = 1;
    private const int NodesPerAtom = 4;
    private const int OtherStarts = 4;

    // A prediction that leaves more of the last degree's error than this may have missed the best basin.
    private const double GoodGain = 0.6;

    private readonly Problem[] problems;
    private readonly AtomSpace space;

    /// <param name="problems">The functions, all on one interval and from one dictionary.</param>
    /// <param name="history">The positions of the last two degrees.</param>
    /// <param name="lastCost">The least-squares error of the last.</param>
    public SharedSearch(Problem[] problems, PositionHistory history, double lastCost)
    {
        this.problems = problems;

        // The best poles crowd toward 0 at high degrees, and there is no Newton step here to take them past the usual gap.
        space = AtomSpace.Of(problems.MinBy(problem => problem.Meshes.Depth)!, history.Last.Count + 1).Tight;
        double[] predicted = space.Count > 2 ? space.Confine(history.Predict()) : space.Spread();
        using var model = ModelNear(predicted);
        Best = Descent.Run(model, predicted, DescentSteps, Linearisation.Derivative);
        if (!(Best.Cost < GoodGain * lastCost))
        {
            Best = history
                .Insertions(space.Active)
                .Take(OtherStarts)
                .Select(space.Confine)
                .Prepend(space.Spread())
                .Select(start =>
                    Descent.Run(
                        model,
                        Descent.Run(model, start, DescentSteps, Descent.FromAfar(space)).Positions,
                        DescentSteps,
                        Linearisation.Derivative
                    )
                )
                .Prepend(Best)
                .MinBy(trial => trial.Cost)!;
        }

        LeastSquares = [.. problems.Zip(model.Solve(Best.Positions), Measurement.Of)];
    }

    public Trial Best { get; }

    /// <summary>Each function's least-squares fit on the best positions.</summary>
    public Measurement[] LeastSquares { get; }

    /// <summary>Moves the atoms toward the least largest error of all, then gives each function its best coefficients.</summary>
    public Measurement[] Level()
    {
        using var model = ModelNear(Best.Positions);
        var (positions, latest, best) = (Best.Positions, LeastSquares, LeastSquares);
        for (int round = 0; round < Reweightings; round++)
        {
            model.FavourHighErrors(latest);
            positions = Descent.Run(model, positions, StepsPerReweighting, Linearisation.Derivative).Positions;
            latest = [.. problems.Zip(model.Solve(positions), Measurement.Estimate)];
            best = latest.Max(fit => fit.Error) < best.Max(fit => fit.Error) ? latest : best;
        }

        return
        [
            .. problems.Zip(best, (problem, fit) =>
                new[]
                {
                    Measurement.Of(problem, fit.Expansion),
                    LinearMinimax.Solve(problem, [.. fit.Expansion.Parameters], fit),
                }.MinBy(candidate => candidate?.Error)!
            ),
        ];
    }

    private StackedProjection ModelNear(double[] positions)
    {
        // Each function's own mesh has its values, and the nodes around its own features.
        int count = (space is PoleSpace ? 1 : 2) * NodesPerAtom * (space.Count + 6);
        return new(
            problems,
            space,
            Array.ConvertAll(problems, problem => (space with { Problem = problem }).Nodes(positions, count))
        );
    }
}
