using RationalPure.Core;
using RationalPure.Core.Numerics;
using RationalPure.Operators.Lanes;
using RationalPure.Operators.Pencils;

namespace RationalPure.Operators.Shifted;

/// <summary>Systems whose pass takes a solve in each lane of a <see cref="LaneBlock"/>.</summary>
internal abstract class LaneShiftedSystems(Pencil pencil, double[] shifts, Interval spectrum)
    : ShiftedSystems(pencil, shifts, spectrum)
{
    /// <summary>What a residual of norm 1 in a lane adds to a solve's error.</summary>
    protected double ErrorPerNorm(ShiftedSolve solve, SolveMonitor monitor) =>
        solve.Scale / Math.Sqrt(Pencil.Mass.Floor(monitor)) / LeastEigenvalueOf(solve);

    /// <summary>Ends a pass whose corrections are the block's solutions, which have these products with their loads.</summary>
    protected void Finish(LaneBlock block, ShiftedSolve[] batch, Wide energies, SolveMonitor monitor)
    {
        AddToSums(block, batch);
        var norms = block.TakeTrueResiduals(
            Wide.Of(lane => Shifts[batch[Math.Min(lane, batch.Length - 1)].ShiftIndex])
        );
        for (int lane = 0; lane < batch.Length; lane++)
        {
            // ‖x‖² ≤ energy/(λ + shift). Adding x rounds it, and so did its product with M.
            var solve = batch[lane];
            double length = solve.Scale * Math.Sqrt(energies[lane]) / Math.Sqrt(LeastEigenvalueOf(solve));
            solve.RoundingError += (1 + 1 / Pencil.Mass.Floor(monitor)) * Simd.Epsilon * length;
            solve.ResidualError = ErrorPerNorm(solve, monitor) * norms[lane];
        }

        if (IsWithin(1, batch))
        {
            return;
        }

        for (int lane = 0; lane < batch.Length; lane++)
        {
            double[] residual = Pencil.Space.Rent();
            block.CopyLane(block.Residual, lane, residual);
            KeepResidual(batch[lane], residual);
        }
    }

    private static void AddToSums(LaneBlock block, ShiftedSolve[] batch)
    {
        Dictionary<double[], Wide> weightsOfSums = [];
        for (int lane = 0; lane < batch.Length; lane++)
        {
            foreach (var (sum, weight) in batch[lane].Terms)
            {
                var weights = weightsOfSums.GetValueOrDefault(sum);
                weights[lane] = batch[lane].Scale * weight;
                weightsOfSums[sum] = weights;
            }
        }

        block.AddTo([.. weightsOfSums.Select(pair => new LaneSum(pair.Key, pair.Value))]);
    }
}
