using RationalPure.Core.Measuring;
using RationalPure.Core.Meshes;

namespace RationalPure.Core.Linear;

/// <summary>
/// The best uniform approximation on fixed atoms: solved on a few nodes, to which the error's true peaks are added
/// until none is higher.
/// </summary>
internal sealed class LinearMinimax : IDisposable
{
    private const int MaxRounds = 30;
    private const int MostNodes = 1024;

    // The gap between the levelled and the true error at which the solution counts as optimal.
    private const double Optimality = 1e-7;

    private readonly Problem problem;
    private readonly AtomBasis basis;
    private readonly Exchange exchange;
    private readonly double[] solution;

    private LinearMinimax(Problem problem, double[] parameters, Measurement? nearby, ReadOnlySpan<int> held = default)
    {
        var nodes = (
            problem.Dictionary.IsPoles
                ? ChebyshevMarkovNodes.Pick(problem, parameters, 8 * parameters.Length + 32)
                : problem.Meshes.Coarse.Thin(MostNodes)
        ).Merge(nearby?.HighestPeaks(2 * parameters.Length + 2));
        (this.problem, basis) = (problem, new AtomBasis(problem, nodes, parameters, held));
        solution = new double[basis.Rank];
        exchange = new(basis.Rank, nodes.Count + basis.Rank + MaxRounds * AddedPerRound, problem.Target.Checkpoint)
        {
            Count = nodes.Count,
        };
        for (int j = 0; j < basis.Rank; j++)
        {
            exchange.Column(j)[j] = 1;
            basis.FromCoordinates(exchange.Column(j)[..nodes.Count]);
        }

        for (int i = 0; i < nodes.Count; i++)
        {
            exchange.Column(basis.Rank)[i] = nodes.W[i] * nodes.F[i] / Size;
        }
    }

    private double Size => problem.Meshes.WeightedSize;

    private bool IsTrivial => basis.Rank == 0 || Size == 0;

    private int AddedPerRound => 4 * (basis.Rank + 1);

    /// <summary>No coefficients have a lower error than this.</summary>
    private double Level => exchange.Level * Size;

    /// <summary>Null if the coefficients overflow.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="parameters">The atoms.</param>
    /// <param name="nearby">A fit on much the same atoms, whose peaks make good nodes.</param>
    public static Measurement? Solve(Problem problem, double[] parameters, Measurement? nearby = null)
    {
        using var minimax = new LinearMinimax(problem, parameters, nearby);
        if (!problem.HasPositiveCoefficients || minimax.IsTrivial)
        {
            return minimax.Best();
        }

        // The bounds show which coefficients are 0. Rounding leaves those slightly off, so the rest are solved for again.
        List<int> held = [.. minimax.HeldByBounds()];
        while (true)
        {
            using var rest = new LinearMinimax(problem, parameters, nearby, [.. held]);
            var best = rest.Best();
            if (best is null || problem.Allows(best.Expansion))
            {
                return best is null ? null : best with { OptimalityGap = minimax.Gap(best) };
            }

            held.Add(
                best.Expansion.Coefficients.Prepend(best.Expansion.Constant).Index().MinBy(term => term.Item).Index - 1
            );
        }
    }

    /// <summary>
    /// The least error that <paramref name="current"/> could have with one more atom, from the first nodes alone: a
    /// small part of the work of <see cref="Solve"/>. Infinite if the atom adds nothing.
    /// </summary>
    public static double Promise(Problem problem, Measurement current, double atom)
    {
        using var minimax = new LinearMinimax(problem, [.. current.Expansion.Parameters, atom], current);
        if (minimax.IsTrivial || !minimax.basis.HasLastAtom)
        {
            return double.PositiveInfinity;
        }

        var expansion = minimax.SolveOnNodes();
        return minimax.Level + Measurement.RoundingOf(problem, expansion).OfSum;
    }

    public void Dispose()
    {
        basis.Dispose();
        exchange.Dispose();
    }

    private Measurement? Best() => IsTrivial ? Measurement.Of(problem, basis.Expand(solution, 1)) : Iterate();

    private int[] HeldByBounds()
    {
        int first = exchange.Count;
        Span<double> row = stackalloc double[basis.Rank + 1];
        for (int column = 0; column < basis.Rank; column++)
        {
            basis.CoefficientOf(column, row[..^1]);
            exchange.Add(row);
        }

        exchange.Bounds = first..exchange.Count;
        Iterate();
        return
        [
            .. Enumerable.Range(0, basis.Rank).Where(column => exchange.IsActive(first + column)).Select(basis.AtomOf),
        ];
    }

    private Measurement? Iterate()
    {
        Measurement? best = null;
        bool onFineMesh = false;
        for (int round = 0, fruitless = 0; round < MaxRounds; round++)
        {
            var expansion = SolveOnNodes();
            var measured = onFineMesh ? Measurement.Of(problem, expansion) : Measurement.Estimate(problem, expansion);
            fruitless = measured.Error < (best?.Error ?? double.PositiveInfinity) ? 0 : fruitless + 1;
            best = fruitless == 0 ? measured : best;
            if (best is null)
            {
                return null;
            }

            bool finished = Gap(measured) == 0 || fruitless > MaxRounds / 4;
            if (finished && !onFineMesh)
            {
                (measured, onFineMesh) = (best = Measurement.Of(problem, best.Expansion), true);
                finished = Gap(measured) == 0;
            }

            if (finished)
            {
                break;
            }

            AddPeaks(measured);
        }

        best = onFineMesh ? best! : Measurement.Of(problem, best!.Expansion);
        return best with { OptimalityGap = Gap(best) };
    }

    private Expansion SolveOnNodes()
    {
        exchange.Solve(solution);
        return basis.Expand(solution, Size);
    }

    private double Gap(Measurement measured) =>
        measured.Error <= Level * (1 + Optimality) + 2 * measured.Noise ? 0 : measured.Error - Level;

    private void AddPeaks(Measurement measured)
    {
        Span<double> row = stackalloc double[basis.Rank + 1];
        foreach (var peak in measured.HighestPeaks(AddedPerRound))
        {
            basis.ValuesAt(peak, row);
            row[^1] = peak.W * peak.F / Size;
            exchange.Add(row);
        }
    }
}
