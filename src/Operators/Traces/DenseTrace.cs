using RationalPure.Core.Numerics;
using RationalPure.Core.Routes;
using RationalPure.Operators.Analysis;
using RationalPure.Operators.Sums;

namespace RationalPure.Operators.Traces;

/// <summary>A trace or a diagonal from f(M⁻¹A)·M⁻¹ = Σ f(λ_j)·v_j·v_jᵀ.</summary>
internal static class DenseTrace
{
    // Eigenvectors are orthogonal to within a rounding for each unknown, and this many more.
    private const double FurtherRoundings = 8;

    public static IEnumerable<Stage> Stages(TraceJob job)
    {
        if (DenseSpectrum.CostOf(job.Analysis.Free) is not { } cost || job.Prepared.Job.ReadyPoles is not null)
        {
            yield break;
        }

        // A caller who chose a solver wants it used.
        yield return new(job.Analysis.Settings.Solver is null ? cost : 2 * Stage.LastResort);

        var plan = job.Prepared.FullPlan(job.Monitor);
        var pairs = job.Analysis.Decomposition(plan.Spectrum, job.Monitor).Pairs;
        var f = DenseFunction.Of(plan.Functions[0], pairs);
        var attempt = job.Quantity == Quantity.Trace ? Trace(f) : Diagonal(job, f, pairs);
        yield return new(0, job.WithFixedRows(attempt, plan));
    }

    private static TraceAttempt Trace(DenseFunction f)
    {
        double sum = ExactSum.Of(f.Values);
        return new([sum], new ErrorBudget { Rounding = f.Errors.Sum() }, DenseRunner.Route);
    }

    /// <summary>A diagonal is no longer than the Frobenius norm, and that is at most the one in M's norm over M's least eigenvalue.</summary>
    private static TraceAttempt Diagonal(TraceJob job, DenseFunction f, IReadOnlyList<Eigenpair> pairs)
    {
        var mass = job.FreeMass;
        var sum = job.NewSum(mass);
        foreach (var (pair, value) in pairs.Zip(f.Values))
        {
            sum.AddOuter(value, pair.Vector, pair.Vector);
        }

        double floor = mass.Floor(job.Monitor);
        double orthogonality = (pairs.Count + FurtherRoundings) * Simd.Epsilon / floor;
        double inNormOfMass = LengthOf(f.Errors) + orthogonality * LengthOf(f.Values);
        return new(sum.Values, new() { Rounding = inNormOfMass / (floor * mass.LeastDiagonal) }, DenseRunner.Route);
    }

    private static double LengthOf(double[] terms) => terms.Aggregate(0.0, double.Hypot);
}
