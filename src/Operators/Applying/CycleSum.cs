using RationalPure.Core;
using RationalPure.Core.Routes;
using RationalPure.Operators.Analysis;
using RationalPure.Operators.Multigrid;
using RationalPure.Operators.Shifted;

namespace RationalPure.Operators.Applying;

/// <summary>
/// About f(M⁻¹A)·M⁻¹: a fixed number of multigrid cycles for each pole of a fit, and f itself on the null space and the
/// fixed rows. Linear and symmetric. It allocates nothing once it is warm, and is safe from several threads.
/// </summary>
internal sealed class CycleSum
{
    public const int MostCycles = 200;

    // The constant term becomes a pole this far above the spectrum, so that it needs no solve with M.
    private const double FarPole = 1000;

    // The share of R by which inexact cycles may move the preconditioner, where terms cancel.
    private const double Slack = 0.3;

    private readonly Pencil free;
    private readonly FixedRows? rows;
    private readonly IFixedCycles cycles;
    private readonly double onNullSpace;
    private readonly double[] onFixedRows;

    /// <exception cref="ArgumentException">An operator is not stored, or the sum would not be positive definite.</exception>
    public CycleSum(PreparedFunctions prepared, int leastCycles, SolveMonitor monitor)
    {
        var analysis = prepared.Analysis;
        var plan = prepared.FullPlan(monitor);
        var f = plan.Functions[0];
        free = plan.Spectrum.Pencil;
        rows = analysis.FixedRows;
        onNullSpace = free.NullSpace.IsEmpty ? 0 : f.AtZero;
        onFixedRows =
        [
            .. rows?.Fixed.Zip(rows.Eigenvalues, (row, z) => f.Unshifted(z) / (analysis.Whole.Mass.Diagonal?[row] ?? 1))
                ?? [],
        ];

        var own = free.OwnPreconditioners;
        var pool = own is null ? analysis.Multigrid(plan.Spectrum, monitor) : null;
        var fit = prepared.Job.ReadyPoles ?? plan.FitOf(0, monitor).State.Expansion;
        Term[] terms = TermsOf(
            free.Space.Shared(() => fit, RouteNumbers.Pack, RouteNumbers.UnpackPoles),
            plan.Interval
        );
        double cancellation = Cancellation(terms, plan.Interval);
        if (
            !plan.IsCovered
            || double.IsInfinity(cancellation)
            || onNullSpace < 0
            || !onFixedRows.All(value => value > 0)
        )
        {
            throw new ArgumentException(
                $"A preconditioner needs a fit that is positive on the whole spectrum, and that on {plan.Interval} is not."
            );
        }

        double[] shifts = Array.ConvertAll(terms, term => term.Shift);
        double[] weights = Array.ConvertAll(terms, term => term.Weight);
        cycles = WithCycles(leastCycles);
        if (weights.Any(weight => weight < 0))
        {
            cycles = WithCycles(Math.Max(leastCycles, CyclesFor(cancellation, cycles.Contraction(monitor))));
        }

        IFixedCycles WithCycles(int count) =>
            own is null
                ? new FixedCycles(pool!, shifts, weights, count)
                : new OwnCycles(free, own, shifts, weights, count);
    }

    public int Cycles => cycles.Cycles;

    /// <summary>Overwrites the result, which may be the residual itself.</summary>
    public void Apply(double[] residual, double[] result, bool isInDouble)
    {
        if (rows is null)
        {
            residual.CopyTo(result, 0);
            ApplyOnFreeRows(result, isInDouble);
            return;
        }

        double[] part = free.Space.Rent();
        rows.CopyFreeRows(residual, part);
        ApplyOnFreeRows(part, isInDouble);
        for (int k = 0; k < part.Length; k++)
        {
            result[rows.Free[k]] = part[k];
        }

        for (int k = 0; k < onFixedRows.Length; k++)
        {
            result[rows.Fixed[k]] = onFixedRows[k] * residual[rows.Fixed[k]];
        }

        free.Space.Return(part);
    }

    private static Term[] TermsOf(Expansion fit, Interval spectrum)
    {
        double far = FarPole * spectrum.Upper;
        var terms = fit.Parameters.Zip(fit.Coefficients, (pole, residue) => new Term(-pole, residue));
        return
        [
            .. terms.Append(new(far, far * fit.Constant)).Where(term => term.Weight != 0).OrderBy(term => term.Shift),
        ];
    }

    /// <summary>The greatest Σ|term| / Σ term over the spectrum; infinite if the sum is not positive somewhere.</summary>
    private static double Cancellation(Term[] terms, Interval spectrum)
    {
        const int Probes = 2000;
        double greatest = 1;
        for (int k = 0; k <= Probes; k++)
        {
            double z = spectrum.Lower + spectrum.Width * Math.Pow((double)k / Probes, 12);
            double sum = terms.Sum(term => term.Weight / (z + term.Shift));
            double magnitudes = terms.Sum(term => Math.Abs(term.Weight) / (z + term.Shift));
            greatest = Math.Max(greatest, sum > 0 ? magnitudes / sum : double.PositiveInfinity);
        }

        return greatest;
    }

    private static int CyclesFor(double cancellation, double contraction)
    {
        double needed = Math.Ceiling(Math.Log(Slack / cancellation) / Math.Log(contraction));
        return needed is > 0 and <= MostCycles
            ? (int)needed
            : throw new ArgumentException(
                "The fit has negative residues, and multigrid converges too slowly on this matrix to keep their sum definite: use ApplyDual with a CholeskySolver."
            );
    }

    private void RunCycles(double[] vector, bool isInDouble)
    {
        if (isInDouble)
        {
            cycles.ApplyInDouble(vector, vector);
        }
        else
        {
            cycles.Apply(vector, vector);
        }
    }

    private void ApplyOnFreeRows(double[] vector, bool isInDouble)
    {
        if (free.NullSpace.IsEmpty)
        {
            RunCycles(vector, isInDouble);
            return;
        }

        double[] nullPart = free.Space.RentZeros();
        free.NullSpace.RemoveFromLoad(vector, nullPart);
        RunCycles(vector, isInDouble);
        free.NullSpace.Remove(vector);
        free.Space.Combine(vector, onNullSpace, nullPart, vector);
        free.Space.Return(nullPart);
    }

    /// <summary>weight·(A + shift·M)⁻¹.</summary>
    private readonly record struct Term(double Shift, double Weight);
}
