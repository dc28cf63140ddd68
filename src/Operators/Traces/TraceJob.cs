using RationalPure.Core.Numerics;
using RationalPure.Operators.Analysis;
using RationalPure.Operators.Applying;

namespace RationalPure.Operators.Traces;

/// <summary>One trace or diagonal that is asked for, and what its routes share.</summary>
/// <param name="Quantity">Which it is.</param>
/// <param name="Prepared">The function on its matrix. An absolute tolerance bounds the error itself.</param>
/// <param name="WholeMass">The caller's mass matrix.</param>
/// <param name="Monitor">When to give up.</param>
internal sealed record TraceJob(
    Quantity Quantity,
    PreparedFunctions Prepared,
    MassAnalysis WholeMass,
    SolveMonitor Monitor
)
{
    public PencilAnalysis Analysis => Prepared.Analysis;

    public double Tolerance => Prepared.Job.Tolerance;

    /// <summary>The mass matrix without the fixed rows.</summary>
    public MassAnalysis FreeMass => field ??= Analysis.FixedRows is null ? WholeMass : new(Analysis.Free.Mass);

    /// <summary>The most that the result can be for an f of at most 1.</summary>
    public double UnitOf(MassAnalysis mass) =>
        Quantity == Quantity.Trace ? mass.Mass.WholeSize : mass.InverseDiagonalNorm(Monitor);

    /// <summary>The error that a result of this length may have.</summary>
    public double Allowed(double length) => Prepared.Job.IsRelative ? length * Tolerance / (1 + Tolerance) : Tolerance;

    public QuantitySum NewSum(MassAnalysis mass) => new(Quantity, mass.Mass);

    /// <summary>The attempt with the lengths that its terms are measured against, and with what its plan assumed.</summary>
    public TraceAttempt Completed(TraceAttempt attempt, Plan plan)
    {
        double greatest = plan.Functions[0].Profile?.Greatest ?? 0;
        var budget = attempt.Budget with
        {
            ResultNorm = QuantitySum.Norm(Quantity, attempt.Values, Analysis.Whole.Space),
            ReferenceNorm = Prepared.Job.IsRelative ? null : 1,
            NormBound = greatest * (UnitOf(FreeMass) / FreeMass.Mass.WholeSize),
        };
        return attempt with { Budget = budget, Notes = plan.Notes };
    }

    /// <summary>The same for a result on the free rows, which is joined with that on the fixed ones.</summary>
    public TraceAttempt WithFixedRows(TraceAttempt ofFree, Plan plan)
    {
        if (Analysis.FixedRows is not { } rows)
        {
            return Completed(ofFree, plan);
        }

        var f = plan.Functions[0];
        double[] values = rows.ValuesOf(f.Unshifted);
        double[] whole = NewSum(WholeMass).Values;
        double ofCoupling = rows.Coupling * ((f.Profile?.Greatest ?? 0) + Simd.MaxAbs(values));
        double error;
        if (Quantity == Quantity.Trace)
        {
            whole[0] = ofFree.Values[0] + values.Sum();
            error = values.Length * (2 * ofCoupling + (rows.HasMassLinks ? rows.RangeOf(f.Unshifted).Width : 0));
        }
        else
        {
            rows.AddOnFreeRows(1, ofFree.Values, whole);
            foreach (var (row, value) in rows.Fixed.Zip(values))
            {
                whole[row] = value / WholeMass.Diagonal[row];
            }

            // Links through the mass matrix spread a fixed row's value over its neighbours.
            var range = rows.HasMassLinks ? rows.RangeOf(f.Unshifted) : default;
            error = ofCoupling * UnitOf(FreeMass) + 2 * Math.Max(-range.Lower, range.Upper) * UnitOf(WholeMass);
        }

        var budget = ofFree.Budget with
        {
            InputChanges = ofFree.Budget.InputChanges + error,
            Rounding = ofFree.Budget.Rounding + values.Length * Simd.Epsilon * Simd.MaxAbs(whole),
        };
        return Completed(ofFree with { Values = whole, Budget = budget }, plan);
    }
}
