using RationalPure.Core;
using RationalPure.Core.Numerics;
using RationalPure.Operators.Krylov;
using RationalPure.Operators.Multigrid;

namespace RationalPure.Operators.Shifted;

/// <summary>Conjugate gradients under one multigrid hierarchy, with the shifts side by side in SIMD lanes.</summary>
internal sealed class LaneSolver(Pencil pencil, LanePool pool) : PencilSolver(pencil)
{
    // Each round solves for what the last one's true residual still holds, as in iterative refinement.
    private const int MostRounds = 3;
    private const double DeepestReduction = 1e-13;

    // A lane stops this far below its allowance, which leaves that to the slower lanes.
    private const double Spare = 0.01;

    // The least shifts converge slowest and meet rounding first, so a group may take this much of the error that is left.
    private const double LionsShare = 0.9;

    // Recurred residuals drift from the true ones, so the iterations aim at this share of what is allowed.
    private const double Safety = 0.8;

    public override string Name => "multigrid";

    public override SpectrumEnd? FindBottom(BottomSearch search, Watch watch)
    {
        using var loan = pool.Borrow();
        return new LaneBottom(Pencil, pool.Hierarchy, loan.Systems, search, watch).Find();
    }

    public override Batch Prepare(double[] shifts, Interval spectrum, Watch watch)
    {
        var fallback = new SeparateSolver(Pencil, "cg", null).Prepare(shifts, spectrum, watch);
        return (solves, effort, watch) =>
        {
            using var loan = pool.Borrow();
            var ofLoad = solves.ToLookup(solve => solve.Load);
            HashSet<ShiftedSolve> begun = [];

            // Like shifts need like numbers of levels and iterations.
            foreach (var group in solves.OrderBy(solve => shifts[solve.Shift]).Chunk(Wide.Lanes))
            {
                begun.UnionWith(group);
                if (
                    !Solve(
                        loan.Systems,
                        group,
                        share =>
                            group
                                .GroupBy(solve => solve.Load)
                                .All(some => IsWithin(share, [.. some], ofLoad[some.Key], begun)),
                        Array.ConvertAll(group, solve => shifts[solve.Shift]),
                        spectrum.Lower,
                        effort,
                        watch
                    )
                )
                {
                    fallback(group, effort, watch);
                }
            }
        };
    }

    /// <summary>False, with nothing added to the sums, if single precision cannot hold these systems.</summary>
    private bool Solve(
        LaneSystems systems,
        ShiftedSolve[] solves,
        Func<double, bool> isWithin,
        double[] shifts,
        double least,
        Effort effort,
        Watch watch
    )
    {
        var group = new ShiftGroup(pool.Hierarchy, shifts);
        double massFloor = Pencil.MassFloor(watch);
        double[][] loads = Array.ConvertAll(solves, solve => solve.Load);
        double[] units = Array.ConvertAll(solves, _ => 1.0),
            rounding = new double[solves.Length];
        int iterations = 0;
        for (int round = 0; ; round++)
        {
            systems.Start(group, loads);
            var first = systems.Norms;
            for (TakeErrors(); iterations < watch.MaxIterations; iterations++, TakeErrors())
            {
                var goals = Wide.Of(lane =>
                    lane < solves.Length
                        ? Math.Max(
                            Spare * solves[lane].Allowed / ErrorPerResidual(lane),
                            DeepestReduction * first[lane]
                        )
                        : double.PositiveInfinity
                );
                watch.Step(iterations, systems.Norms[0] / first[0]);
                if (
                    isWithin(Safety)
                    || Enumerable.Range(0, solves.Length).All(lane => systems.Norms[lane] <= goals[lane])
                )
                {
                    break;
                }

                if (!systems.Step(goals))
                {
                    if (round == 0)
                    {
                        return false;
                    }

                    break;
                }

                for (int lane = 0; lane < solves.Length && round == 0; lane++)
                {
                    solves[lane].Energy = systems.Energies[lane];
                }
            }

            systems.TakeTrueResiduals();
            TakeErrors();
            AddToSums(systems, solves, units);

            for (int lane = 0; lane < solves.Length; lane++)
            {
                // ‖x‖² ≤ energy/(λ + shift). Adding x rounds it, and so did its product with M.
                rounding[lane] +=
                    (1 + 1 / massFloor)
                    * Simd.Epsilon
                    * units[lane]
                    * Math.Sqrt(systems.Energies[lane])
                    / Math.Sqrt(least + shifts[lane]);
            }

            if (isWithin(1) || round == MostRounds - 1 || iterations >= watch.MaxIterations)
            {
                break;
            }

            loads = [.. solves.Select((_, lane) => systems.Lane(systems.Residual, lane))];
            for (int lane = 0; lane < solves.Length; lane++)
            {
                Pencil.NullSpace?.RemoveFromLoad(loads[lane]);
                units[lane] *= Pencil.Space.Normalise(loads[lane]);
            }
        }

        for (int lane = 0; lane < solves.Length; lane++)
        {
            solves[lane].Error += rounding[lane];
        }

        effort.Iterations += iterations;
        effort.HitLimit |= iterations >= watch.MaxIterations;
        return true;

        double ErrorPerResidual(int lane) => units[lane] / Math.Sqrt(massFloor) / (least + shifts[lane]);

        void TakeErrors()
        {
            for (int lane = 0; lane < solves.Length; lane++)
            {
                solves[lane].Error = systems.Norms[lane] * ErrorPerResidual(lane);
            }
        }
    }

    /// <summary>Whether some solves of one load stay within a share of the allowance that its earlier solves have left.</summary>
    private static bool IsWithin(
        double share,
        ShiftedSolve[] some,
        IEnumerable<ShiftedSolve> all,
        HashSet<ShiftedSolve> begun
    )
    {
        double left = all.Count() - all.Where(begun.Contains).Except(some).Sum(solve => solve.Spent);
        return some.Sum(solve => solve.Spent)
            <= share * (left > 0 ? left * (all.All(begun.Contains) ? 1 : LionsShare) : some.Length);
    }

    private static void AddToSums(LaneSystems systems, ShiftedSolve[] solves, double[] units)
    {
        foreach (double[] sum in solves.SelectMany(solve => solve.Uses).Select(use => use.Sum).Distinct())
        {
            systems.AddTo(
                sum,
                Wide.Of(lane =>
                    lane < solves.Length
                        ? units[lane] * solves[lane].Uses.Where(use => use.Sum == sum).Sum(use => use.Weight)
                        : 0
                )
            );
        }
    }
}
