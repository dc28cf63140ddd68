using RationalPure.Core.Numerics;
using RationalPure.Core.Routes;
using RationalPure.Operators.Analysis;
using RationalPure.Operators.Pencils;
using RationalPure.Operators.Sums;

namespace RationalPure.Operators.Applying;

/// <summary>
/// b = fixed part + null part + rest. The first two lie in the <see cref="KnownEigenspace"/>, so only the rest needs a
/// route. Disposing of it returns its vectors.
/// </summary>
internal sealed class SplitVector : IDisposable
{
    private readonly Operand b;
    private readonly KnownEigenspace known;
    private readonly double[]? fixedPart;
    private readonly double[]? nullPart;

    // What rounding may have put in the wrong part.
    private readonly double leak;

    public SplitVector(Operand b, KnownEigenspace known, SolveMonitor monitor)
    {
        this.b = b;
        this.known = known;
        if (known.IsEmpty)
        {
            Rest = b with { Scale = 1 };
            return;
        }

        var (onFreeRows, error) = FreePart(monitor);
        leak = b.PrimalError + error;
        if (known.Rows is { } rows)
        {
            fixedPart = known.Whole.Space.RentCopy(b.Primal);
            rows.AddOnFreeRows(-1, onFreeRows, fixedPart);
        }

        nullPart = known.NullSpace.IsEmpty ? null : Free.Space.RentCopy(onFreeRows);
        Rest = Operand.BesideNullSpace(Free, onFreeRows);
        if (nullPart is not null)
        {
            Free.Space.Combine(nullPart, -Rest.Scale, Rest.Primal, nullPart);

            // Subtracting a constant rounds only what is left, so a constant b has no rest and no error.
            leak += Simd.Epsilon * (known.NullSpace.HasOnlyConstants ? RestNorm : b.Norm);
        }
    }

    /// <summary>Its scale is relative to the whole vector.</summary>
    public Operand Rest { get; }

    private Pencil Free => known.Free;

    private double RestNorm => Rest.Scale * Rest.Norm;

    /// <summary>The whole result, with the errors of all parts. The vector of the rest's result is used up.</summary>
    public RouteResult Join(RouteResult ofRest, FunctionOnSpectrum f)
    {
        double[] result = ofRest.Vector;
        if (!known.IsEmpty)
        {
            known.NullSpace.Remove(ofRest.Vector);
            Simd.Scale(Rest.Scale, ofRest.Vector);
            result = known.Whole.Space.Rent();
            known.Join(f, ofRest.Vector, nullPart, fixedPart, result);
            Free.Space.Return(ofRest.Vector);
        }

        return new(result, BudgetOf(ofRest, f), Rest.Scale * ofRest.AssumedSize);
    }

    public void Dispose()
    {
        if (!known.IsEmpty)
        {
            Rest.ReturnTo(Free.Space);
        }

        Free.Space.Return(nullPart);
        known.Whole.Space.Return(fixedPart);
    }

    /// <summary>The projection of b on the free rows in the inner product of M, in a rented vector, and its error.</summary>
    private (double[] Part, double Error) FreePart(SolveMonitor monitor)
    {
        if (known.Rows is not { HasMassLinks: true })
        {
            return (known.RentFreeRows(b.Primal), 0);
        }

        var solved = Operand.OfLoad(Free.Mass, known.RentFreeRows(b.Dual), monitor);
        double[] part = Free.Space.RentCopy(solved.Primal);
        Simd.Scale(solved.Scale, part);
        solved.ReturnTo(Free.Space);
        return (part, solved.Scale * solved.PrimalError);
    }

    /// <summary>Null vectors that are off by an angle θ swap up to sin θ·‖b‖ between the null part and the rest, each way.</summary>
    private ErrorBudget BudgetOf(RouteResult ofRest, FunctionOnSpectrum f)
    {
        double greatest = ofRest.GreatestAtEigenvalues ?? f.Profile!.Greatest;
        double atZero = nullPart is null ? 0 : Math.Abs(f.AtZero);
        double ofNullPart = nullPart is null ? 0 : f.ErrorAtZero + known.NullSpace.Angle * (greatest + atZero);
        double ofMassLinks = known.Rows is { HasMassLinks: true }
            ? f.OnFixedRows.Range.Width * known.Whole.Mass.Norm(fixedPart!)
            : 0;

        // A route that knows each eigenvalue has counted their rounding itself.
        double approximated = ofRest.GreatestAtEigenvalues is null ? RestNorm : 0;
        var budget = ofRest.Budget.Scaled(Rest.Scale);
        return budget with
        {
            Rounding = budget.Rounding + leak * greatest + (atZero > 0 ? atZero * (leak + Simd.Epsilon * b.Norm) : 0),
            NullSpace = (approximated > 0 ? f.ErrorOfZeros * approximated : 0) + ofNullPart * b.Norm,
            InputChanges = f.ErrorOfLift * approximated + known.ErrorOfCoupling(f, greatest) * b.Norm + ofMassLinks,
            NormBound = Math.Max(Math.Max(greatest, atZero), Simd.MaxAbs(f.OnFixedRows.OfRows)) * b.Norm,
        };
    }
}
