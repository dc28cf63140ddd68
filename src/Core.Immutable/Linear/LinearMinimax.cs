using RationalPure.Core.Measuring;
using RationalPure.Core.Meshes;

namespace RationalPure.Core.Linear;

/// <summary>
/// The best uniform approximation on fixed atoms: solved on a few nodes, to which the error's true peaks are added
/// until none is higher.
/// </summary>
internal static class LinearMinimax
{
    private const int MaxRounds = 30;
    private const int MostNodes = 1024;

    // The gap between the levelled and the true error at which the solution counts as optimal.
    private const double Optimality = 1e-7;

    /// <summary>
    /// Null if the coefficients overflow, or if the error plainly cannot get below <paramref name="toBeat"/>.
    /// </summary>
    public static Measurement? Solve(Problem problem, double[] parameters, double toBeat = double.PositiveInfinity)
    {
        double size = problem.Meshes.WeightedSize;
        var nodes = problem.Dictionary.IsPoles
            ? ChebyshevMarkovNodes.Pick(problem, parameters, 8 * parameters.Length + 32)
            : problem.Meshes.Coarse.Thin(MostNodes);
        using var basis = new AtomBasis(problem, nodes, parameters);
        if (double.IsFinite(toBeat) && !basis.HasLastAtom)
        {
            return null;
        }

        int unknowns = basis.Rank,
            addedPerRound = 4 * (unknowns + 1);
        var solution = new double[unknowns];
        if (unknowns == 0 || size == 0)
        {
            return Measurement.Of(problem, basis.Expand(solution, 1));
        }

        using var exchange = new Exchange(unknowns, nodes.Count + MaxRounds * addedPerRound, problem.Target.Checkpoint)
        {
            Count = nodes.Count,
        };
        for (int j = 0; j < unknowns; j++)
        {
            exchange.Column(j)[j] = 1;
            basis.FromCoordinates(exchange.Column(j)[..nodes.Count]);
        }

        for (int i = 0; i < nodes.Count; i++)
        {
            exchange.Column(unknowns)[i] = nodes.W[i] * nodes.F[i] / size;
        }

        Measurement? best = null;
        bool onFineMesh = false;
        for (int round = 0, fruitless = 0; round < MaxRounds; round++)
        {
            exchange.Solve(solution);
            var expansion = basis.Expand(solution, size);
            var measured = onFineMesh ? Measurement.Of(problem, expansion) : Measurement.Estimate(problem, expansion);
            if (best is null && exchange.Level * size + measured.Rounding.OfSum >= toBeat)
            {
                return null;
            }

            double goal = exchange.Level * size * (1 + Optimality) + 2 * measured.Noise;
            fruitless = measured.Error < (best?.Error ?? double.PositiveInfinity) ? 0 : fruitless + 1;
            best = fruitless == 0 ? measured : best;
            bool finished = measured.Error <= goal || fruitless > MaxRounds / 4;
            if (best is null || (finished && onFineMesh))
            {
                break;
            }

            if (finished)
            {
                (measured, onFineMesh) = (best = Measurement.Of(problem, best.Expansion), true);
                if (measured.Error <= goal)
                {
                    break;
                }
            }

            AddPeaks(exchange, basis, measured.Peaks, addedPerRound, size);
        }

        return best is null || onFineMesh ? best : Measurement.Of(problem, best.Expansion);
    }

    private static void AddPeaks(Exchange exchange, AtomBasis basis, ValueList<Node> peaks, int most, double size)
    {
        Span<double> row = stackalloc double[basis.Rank + 1];
        foreach (
            var peak in peaks.Count <= most ? peaks : peaks.OrderByDescending(peak => Math.Abs(peak.Error)).Take(most)
        )
        {
            basis.ValuesAt(peak, row);
            row[^1] = peak.W * peak.F / size;
            for (int j = 0; j < row.Length; j++)
            {
                exchange.Column(j)[exchange.Count] = row[j];
            }

            exchange.Count++;
        }
    }
}
