using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RationalPure.Core;
using RationalPure.Core.Numerics;
using RationalPure.Operators.Krylov;
using RationalPure.Operators.Multigrid;

namespace RationalPure.Operators.Shifted;

/// <summary>
/// Finds the least eigenvalue in a few multigrid cycles. Inverse iteration guesses it from above, and a bound σ below
/// that is then proved: while its steps are positive, CG on A − σ·M cannot reduce the part of a residual that belongs to
/// an eigenvalue below σ. With a random load in each lane, a modest reduction in all of them rules one out.
/// </summary>
internal sealed class LaneBottom(
    Pencil pencil,
    Hierarchy hierarchy,
    LaneSystems systems,
    BottomSearch search,
    Watch watch
)
{
    // A cycle that needs more iterations than this for a few digits is a poor fit.
    private const int Patience = 60;
    private const int MostGuesses = 16;
    private const ulong Seed = 5;

    // The guess is cruder than a Lanczos run's, and a nearer bound would slow its proof.
    private const double Margin = 2;
    private const double ClaimSlack = 0.999;

    // A projection of a uniform random vector has a density of at most half this (Ball's theorem on the cube's slices).
    private const double Density = 1.42;

    public SpectrumEnd? Find()
    {
        // The lowest mode is near the constant, unless that is null.
        double[] guess = pencil.NullSpace is null ? LongArray.Filled(pencil.Space.Size, 1.0) : pencil.Space.Random(1);
        double proved = systems.Pencil.Masses is null ? pencil.Discs!.Value.Lower : double.NegativeInfinity,
            seen = double.PositiveInfinity;
        for (int attempt = 0; attempt < MostGuesses; attempt++)
        {
            for (
                int round = 0;
                round
                    < (
                        search.IsTight ? 12
                        : pencil.NullSpace is null && attempt == 0 ? 1
                        : 3
                    )
                    && seen > search.Noise;
                round++
            )
            {
                seen = Math.Min(seen, attempt > 0 ? Quotient(guess) : seen);
                guess = seen > search.Noise ? Invert(guess, search.IsTight ? 4 : 1) : guess;
            }

            seen = Math.Min(seen, Quotient(guess));
            if (!(seen > search.Noise))
            {
                return seen < -search.Noise
                        ? throw new ArgumentException(
                            $"The matrix is not positive definite: it has an eigenvalue below {Format.Short(seen)}."
                        )
                    : proved >= -search.Noise ? new(0, 0)
                    : null;
            }

            double bound =
                search.Claimed is { } claimed && claimed <= seen
                    ? Math.Max(ClaimSlack * claimed, seen / Margin)
                    : seen / (search.IsTight ? search.Margin : Margin);

            if (proved >= bound || Proves(bound, out double[]? lower))
            {
                return new(seen, Math.Max(proved - search.Noise, bound));
            }

            if (lower is null)
            {
                return null;
            }

            guess = lower;
        }

        return null;
    }

    private double Quotient(double[] vector)
    {
        pencil.NullSpace?.Remove(vector);
        pencil.Space.Normalise(vector);
        return pencil.RayleighQuotient(vector);
    }

    private double[] Invert(double[] vector, int steps)
    {
        double[] load = LongArray.Copy(pencil.ToDual(vector));
        pencil.NullSpace?.RemoveFromLoad(load);
        pencil.Space.Normalise(load);
        systems.Start(new(hierarchy, [0]), [load]);
        for (int step = 0; step < steps; step++)
        {
            watch.Step(step, 1);
            if (!systems.Step(default, Project))
            {
                return systems.DirectionOf(0);
            }
        }

        return systems.Lane(systems.Solution, 0);
    }

    /// <summary>If not, <paramref name="lower"/> is a vector that refutes the bound, or null if the cycle is too slow to tell.</summary>
    private bool Proves(double bound, out double[]? lower)
    {
        WriteRandomLoads();
        systems.StartFromResidual(new(hierarchy, [-bound]));
        lower = null;
        double first = systems.Norms[0],
            unit = Density / Math.Sqrt(hierarchy.MassUnit);
        for (int step = 1; step <= Patience; step++)
        {
            if (!systems.Step(default, Project))
            {
                lower = systems.DirectionOf(
                    Enumerable.Range(0, Wide.Lanes).MinBy(lane => systems.Steps[lane] > 0 ? 1 : 0)
                );
                return false;
            }

            watch.Step(step, systems.Norms[0] / first);
            if (
                Enumerable.Range(0, Wide.Lanes).Aggregate(1.0, (chance, lane) => chance * unit * systems.Norms[lane])
                <= SpectrumEnds.Chance
            )
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Uniform entries times the root of M's diagonal, so that the residuals' norm sees them all alike.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteRandomLoads()
    {
        var (random, masses) = (new SplitMix(Seed), systems.Pencil.MassDiagonal);
        var entries = MemoryMarshal.Cast<Wide, double>(systems.Residual.Span);
        for (int row = 0; row < masses.Length; row++)
        {
            double root = Math.Sqrt(masses[row] * hierarchy.MassUnit);
            foreach (ref double entry in entries.Slice(row * Wide.Lanes, Wide.Lanes))
            {
                entry = root * (2 * random.Next() - 1);
            }
        }

        var loads = systems.Residual;
        RemoveModes(row => loads.Span[row], (row, change) => loads.Span[row] += change, isLoad: true);
    }

    private void Project()
    {
        var vectors = systems.Smoother.Solution;
        RemoveModes(
            row => Wide.Of(vectors.Span[row]),
            (row, change) => vectors.Span[row] += change.Narrow(),
            isLoad: false
        );
    }

    private void RemoveModes(Func<int, Wide> read, Action<int, Wide> add, bool isLoad)
    {
        foreach (var (rows, vector, dual) in pencil.NullSpace?.Modes ?? [])
        {
            var (amounts, (test, direction)) = (default(Wide), isLoad ? (vector, dual) : (dual, vector));
            for (int k = 0; k < rows.Length; k++)
            {
                amounts = amounts.Plus(Wide.All(-test[k]), read(systems.Pencil.Place(rows[k])));
            }

            for (int k = 0; k < rows.Length; k++)
            {
                add(systems.Pencil.Place(rows[k]), amounts * Wide.All(direction[k]));
            }
        }
    }
}
