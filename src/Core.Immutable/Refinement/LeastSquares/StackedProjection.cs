using RationalPure.Core.Measuring;
using RationalPure.Core.Meshes;
using RationalPure.Core.Numerics;

namespace RationalPure.Core.Refinement;

/// <summary>The least-squares problems of several functions on shared atoms, as one.</summary>
internal sealed class StackedProjection(Problem[] problems, AtomSpace space, Mesh[] nodes) : IProjection, IDisposable
{
    private readonly VariableProjection[] parts =
    [
        .. problems.Zip(nodes, (problem, own) => new VariableProjection(problem, space, own, space.Count)),
    ];

    // Each part's error is in units of its own f.
    private readonly double[] weights =
    [
        .. problems.Select(problem => problem.Meshes.WeightedSize / problems.Max(other => other.Meshes.WeightedSize)),
    ];

    public AtomSpace Space => space;

    public double Floor => Combined(part => part.Floor);

    public double Fit(double[] positions, Linearisation kind) => Combined(part => part.Fit(positions, kind));

    public StepModel Linearise(double[] positions)
    {
        int size = positions.Length + 1;
        using var stacked = new Scratch(Householder.PaddedRows(parts.Length * size), size);
        for (int f = 0; f < parts.Length; f++)
        {
            parts[f].WriteModel(stacked, f * size, weights[f]);
        }

        Householder.Factor(stacked, stackalloc double[size], size);
        var model = new Scratch(size, size);
        for (int j = 0; j < size; j++)
        {
            stacked.Column(j)[..(j + 1)].CopyTo(model.Column(j));
        }

        return new(space, positions, model);
    }

    public void Move(double[] positions, ReadOnlySpan<double> move, ReadOnlySpan<bool> isFree) =>
        parts[0].Move(positions, move, isFree);

    public Expansion[] Solve(double[] positions) => Array.ConvertAll(parts, part => part.Solve(positions));

    /// <summary>Lawson's reweighting, of each function's lobes and of the functions themselves.</summary>
    public void FavourHighErrors(Measurement[] fits)
    {
        const double LeastShare = 0.1;
        double highest = fits.Max(fit => fit.Error);
        for (int f = 0; f < parts.Length; f++)
        {
            parts[f].FavourHighLobes(fits[f].Expansion);
            weights[f] *= Math.Sqrt(Math.Max(fits[f].Error / highest, LeastShare));
        }
    }

    public void Dispose() => Array.ForEach(parts, part => part.Dispose());

    private double Combined(Func<VariableProjection, double> of) =>
        Math.Sqrt(parts.Zip(weights, (part, weight) => Math.Pow(weight * of(part), 2)).Sum());
}
