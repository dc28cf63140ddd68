using System.Numerics;
using RationalPure.Core;
using RationalPure.Core.Numerics;
using RationalPure.Core.Routes;
using RationalPure.Operators.Applying;
using RationalPure.Operators.Direct;
using RationalPure.Operators.Lanes;
using RationalPure.Operators.Shifted;

namespace RationalPure.Operators.Traces;

/// <summary>Traces and diagonals from Cholesky factors, which take turns in the memory of one. It serves one thread.</summary>
internal sealed class FactorTraces
{
    // The terms that take out the springs are at most this many times as large as the inverse that they correct.
    private const double GroundedMagnitude = 4;

    private readonly TraceJob job;
    private readonly Plan plan;
    private readonly CholeskyPattern pattern;
    private readonly LaneArray<Vector<double>> entries;
    private readonly Grounding grounding;

    public FactorTraces(TraceJob job, Plan plan, CholeskyPattern pattern)
    {
        this.job = job;
        this.plan = plan;
        this.pattern = pattern;
        entries = pattern.NewEntries();
        grounding = new(Pencil, plan.Spectrum.Enclosure.Upper);
    }

    private Pencil Pencil => plan.Spectrum.Pencil;

    private int Nullity => Pencil.NullSpace.Modes.Count;

    /// <summary>Σ log(λ + s) = log det(A + s·M) − log det M. Null if rounding stops a factorisation.</summary>
    public TraceAttempt? Of(ShiftedLogarithm f)
    {
        var ofMass = job.FreeMass.LogDeterminant(() => Factor(PencilSum.OfMass, job.Monitor)?.LogDeterminant());
        if (ofMass is null || Factor(grounding.Held(f.Shift), job.Monitor) is not { } factor)
        {
            return null;
        }

        var held = factor.LogDeterminant();
        double correction = grounding.LogDeterminantCorrection(factor.Factor, job.Monitor.Cancellation);
        double others = Pencil.WholeSize - Nullity;
        var sum = job.NewSum(job.FreeMass);
        sum.Values[0] = f.Weight * (held.Value + correction - ofMass.Value) + f.Constant * others;

        double ofSprings =
            Nullity * GroundedMagnitude * (factor.InverseError + Pencil.NullSpace.Angle)
            + Simd.Epsilon * Math.Abs(correction);
        var budget = new ErrorBudget
        {
            Approximation = f.Error * others,
            Rounding =
                Math.Abs(f.Weight) * (held.Error + ofMass.Error + ofSprings)
                + 2 * Simd.Epsilon * Math.Abs(f.Constant) * others,
        };
        return Completed(sum, budget, "a log-determinant by cholesky");
    }

    /// <summary>
    /// c0·M⁻¹ + Σ c·(A − p·M)⁻¹, beside the null space. Each term is off by its factor's error, times its own length. Null if
    /// rounding stops a factorisation.
    /// </summary>
    public TraceAttempt? Of(RationalFunction f)
    {
        var sum = job.NewSum(job.FreeMass);
        var inverse = new SelectedInverse(pattern, entries);
        var monitor = job.Monitor.Begin("inverting");
        double? rounding = AddConstant(f.Expansion.Constant, sum, inverse);
        for (int j = 0; j < f.Expansion.Terms && rounding is not null; j++)
        {
            rounding += AddInverse(
                f.Expansion.Coefficients[j],
                grounding.Held(-f.Expansion.Parameters[j]),
                sum,
                inverse
            );
            monitor.Step(j + 1, 1 - (j + 1.0) / f.Expansion.Terms);
        }

        if (rounding is not { } error)
        {
            return null;
        }

        // An f with a relative error keeps its sign, and so do all that is summed of it.
        double ofRelative =
            f.RelativeError < 1
                ? f.RelativeError / (1 - f.RelativeError) * (sum.Norm() + error)
                : double.PositiveInfinity;
        var budget = new ErrorBudget
        {
            Approximation = ofRelative + f.AbsoluteError * job.UnitOf(job.FreeMass),
            Rounding = error,
        };
        return Completed(sum, budget, $"{Format.Count(f.Expansion.Terms, "pole")} by selected inversion");
    }

    /// <summary>Adds weight·(M⁻¹ − N·Nᵀ), and returns its rounding.</summary>
    private double? AddConstant(double weight, QuantitySum sum, SelectedInverse inverse)
    {
        grounding.AddNullSpace(-weight, sum);
        if (job.Quantity == Quantity.Diagonal && !Pencil.Mass.IsDiagonal && weight != 0)
        {
            return AddInverse(weight, PencilSum.OfMass, sum, inverse);
        }

        sum.Add(
            weight,
            job.Quantity == Quantity.Trace
                ? [Pencil.WholeSize]
                : Array.ConvertAll(job.FreeMass.Diagonal, mass => 1 / mass)
        );
        return GroundedMagnitude * Simd.Epsilon * Math.Abs(weight) * job.UnitOf(job.FreeMass);
    }

    /// <summary>Adds a multiple of a matrix's inverse, with its springs taken out, and returns its rounding.</summary>
    private double? AddInverse(double weight, PencilSum matrix, QuantitySum sum, SelectedInverse inverse)
    {
        if (Factor(matrix, job.Monitor.Quiet) is not { } factor)
        {
            return null;
        }

        bool isGrounded = matrix.Springs is not null;
        if (isGrounded)
        {
            grounding.AddCorrection(weight, factor.Factor, matrix, sum, job.Monitor.Cancellation);
        }

        var (diagonal, error) = factor.Invert(inverse, job.Monitor.Cancellation);
        double[] term = job.Quantity == Quantity.Trace ? [inverse.TraceWithMass()] : diagonal;
        double share = isGrounded ? GroundedMagnitude * (error + Pencil.NullSpace.Angle) : error;
        sum.Add(weight, term);
        return share * Math.Abs(weight) * QuantitySum.Norm(job.Quantity, term, Pencil.Space);
    }

    private CheckedFactor? Factor(PencilSum matrix, SolveMonitor monitor) =>
        CheckedFactor.Of(pattern, Pencil, matrix, entries, monitor);

    /// <summary>Adds f(0) on the null space, and the errors that come from how the matrix was taken.</summary>
    private TraceAttempt Completed(QuantitySum sum, ErrorBudget budget, string route)
    {
        var f = plan.Functions[0];
        double unit = job.UnitOf(job.FreeMass);
        double ofNullSpace = f.Blur * unit;
        if (Nullity > 0)
        {
            var projection = job.NewSum(job.FreeMass);
            grounding.AddNullSpace(1, projection);
            sum.Add(f.AtZero, projection.Values);
            double doubt = f.ErrorAtZero + GroundedMagnitude * Simd.Epsilon * Math.Abs(f.AtZero);
            double turned = job.Quantity == Quantity.Trace ? 0 : 2 * Pencil.NullSpace.Angle * Math.Abs(f.AtZero) * unit;
            ofNullSpace += doubt * projection.Norm() + turned;
        }

        budget = budget with
        {
            NullSpace = ofNullSpace,
            InputChanges = f.ErrorOfShift * unit,
            Spectrum = plan.IsCovered ? 0 : double.PositiveInfinity,
        };
        return job.WithFixedRows(new(sum.Values, budget, route), plan);
    }
}
