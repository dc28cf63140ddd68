using RationalPure.Core.Linear;
using RationalPure.Core.Numerics;

namespace RationalPure.Core.Greedy;

/// <summary>
/// The three ways to maximise |(r, g)|. Each gives its candidates best first, since the best may already be spanned.
/// </summary>
internal static class CorrelationSearch
{
    // A scan point is within a few percent of its peak, so a peak that scans lower than this share cannot win.
    private const double ContenderShare = 0.8;
    private const int MostContenders = 8;
    private const double Precision = 1e-12;

    private const int PoleGridPoints = 100_000;
    private const int OtherGridPoints = 10_000;

    // Clerc and Kennedy's constriction coefficients, with which a swarm settles without a speed limit.
    private const double Inertia = 0.7298;
    private const double Attraction = 1.49618;
    private const int Particles = 40;
    private const int Flights = 60;

    public static IEnumerable<double> Candidates(Problem problem, Projection projection, AtomSearch search) =>
        search.Seed is { } seed ? Swarm(new(projection, new(problem)), seed, projection.Expansion.Terms)
        : search == AtomSearch.Grid ? Grid(problem, projection)
        : Scan(new(projection, new(problem)));

    private static IEnumerable<double> Scan(Objective objective)
    {
        int last = objective.Scale.ScanPoints;
        var scan = new Evaluation[last + 1];
        for (int i = 0; i <= last; i++)
        {
            scan[i] = new((double)i / last, objective.At((double)i / last));
        }

        int[] peaks = PeaksOf(Array.ConvertAll(scan, probe => probe.Value));
        return peaks
            .Select(
                (peak, rank) =>
                    rank < MostContenders && scan[peak].Value >= ContenderShare * scan[peaks[0]].Value
                        ? Polish(peak)
                        : scan[peak]
            )
            .OrderByDescending(probe => probe.Value)
            .Select(probe => objective.Scale.At(probe.X));

        Evaluation Polish(int peak)
        {
            Evaluation left = scan[Math.Max(peak - 1, 0)],
                best = scan[peak],
                right = scan[Math.Min(peak + 1, last)];
            if (peak == 0 || peak == last)
            {
                double inside = best.X + (left.X + right.X - 2 * best.X) / 1024;
                best = new(inside, objective.At(inside));
            }

            return best.Value < scan[peak].Value
                ? scan[peak]
                : LocalMaximum.Polish(objective, left, best, right, Precision * best.Value);
        }
    }

    private static IEnumerable<double> Grid(Problem problem, Projection projection)
    {
        var range = problem.GreedyRange;
        var scale = new ParameterScale(problem);
        double near = Math.Sqrt(-range.Upper),
            far = Math.Sqrt(-range.Lower);
        double[] grid = problem.Dictionary.IsPoles
            ?
            [
                .. Enumerable
                    .Range(0, PoleGridPoints)
                    .Select(j => range.Clamp(-Math.Pow(near + (far - near) * j / (PoleGridPoints - 1), 2))),
            ]
            : [.. Enumerable.Range(0, OtherGridPoints).Select(j => scale.At((double)j / (OtherGridPoints - 1)))];
        return PeaksOf(Array.ConvertAll(grid, projection.Correlation)).Select(peak => grid[peak]);
    }

    /// <summary>
    /// Each particle follows the best of its two neighbours, which keeps the swarm from settling on the first peak it
    /// meets.
    /// </summary>
    private static IEnumerable<double> Swarm(Objective objective, long seed, int step)
    {
        var random = SplitMix.Skipping((ulong)seed, (long)step << 32);
        double[] positions = new double[Particles],
            velocities = new double[Particles];
        var best = new Evaluation[Particles];
        for (int i = 0; i < Particles; i++)
        {
            positions[i] = (i + random.Next()) / Particles;
            best[i] = new(positions[i], objective.At(positions[i]));
        }

        for (int move = 0; move < Flights * Particles; move++)
        {
            int i = move % Particles;
            Evaluation before = best[(i + Particles - 1) % Particles],
                after = best[(i + 1) % Particles];
            var leader = before.Value > after.Value ? before : after;
            leader = leader.Value > best[i].Value ? leader : best[i];
            velocities[i] =
                Inertia * velocities[i]
                + Attraction * (random.Next() * (best[i].X - positions[i]) + random.Next() * (leader.X - positions[i]));
            positions[i] = Math.Clamp(positions[i] + velocities[i], 0, 1);
            var here = new Evaluation(positions[i], objective.At(positions[i]));
            best[i] = here.Value > best[i].Value ? here : best[i];
        }

        return best.OrderByDescending(probe => probe.Value).Select(probe => objective.Scale.At(probe.X));
    }

    private static int[] PeaksOf(double[] values) =>
        [
            .. Enumerable
                .Range(0, values.Length)
                .Where(i =>
                    (i == 0 || values[i] >= values[i - 1]) && (i == values.Length - 1 || values[i] > values[i + 1])
                )
                .OrderByDescending(i => values[i]),
        ];

    private readonly record struct Objective(Projection Projection, ParameterScale Scale) : IScalarFunction
    {
        public double At(double x) => Projection.Correlation(Scale.At(x));
    }
}
