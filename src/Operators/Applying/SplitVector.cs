using RationalPure.Core.Numerics;
using RationalPure.Core.Routes;
using RationalPure.Operators.Analysis;
using RationalPure.Operators.Shifted;
using RationalPure.Operators.Sums;

namespace RationalPure.Operators.Applying;

/// <summary>
/// b = fixed part + null part + rest. The first two lie on eigenvectors that are known, so only the rest needs a route.
/// Disposing of it returns its vectors.
/// </summary>
internal sealed class SplitVector : IDisposable
{
    private readonly Operand b;
    private readonly Pencil whole;
    private readonly Pencil free;
    private readonly FixedRows? rows;
    private readonly double[]? fixedPart;
    private readonly double[]? nullPart;

    // What rounding may have put in the wrong part.
    private readonly double leak;

    public SplitVector(Operand b, PencilAnalysis analysis, Spectrum spectrum, SolveMonitor monitor)
    {
        this.b = b;
        whole = analysis.Whole;
        free = spectrum.Pencil;
        rows = analysis.FixedRows;
        if (IsWhole)
        {
            Rest = b with { Scale = 1 };
            return;
        }

        leak = b.PrimalError;
        double[] onFreeRows = free.Space.Rent();
        if (rows is null)
        {
            b.Primal.CopyTo(onFreeRows, 0);
        }
        else
        {
            leak += WriteFreePart(rows, onFreeRows, monitor);
            fixedPart = whole.Space.RentCopy(b.Primal);
            rows.AddOnFreeRows(-1, onFreeRows, fixedPart);
        }

        nullPart = free.NullSpace.IsEmpty ? null : free.Space.RentCopy(onFreeRows);
        Rest = Operand.BesideNullSpace(free, onFreeRows);
        if (nullPart is not null)
        {
            free.Space.Combine(nullPart, -Rest.Scale, Rest.Primal, nullPart);

            // Subtracting a constant rounds only what is left, so a constant b has no rest and no error.
            leak += Simd.Epsilon * (free.NullSpace.HasOnlyConstants ? RestNorm : b.Norm);
        }
    }

    /// <summary>Its scale is relative to the whole vector.</summary>
    public Operand Rest { get; }

    private bool IsWhole => rows is null && free.NullSpace.IsEmpty;

    private double RestNorm => Rest.Scale * Rest.Norm;

    /// <summary>The whole result from that of the rest, whose vector it takes over, with the errors of all parts.</summary>
    public RouteResult Join(RouteResult ofRest, FunctionOnSpectrum f)
    {
        double greatest = ofRest.GreatestAtEigenvalues ?? f.Profile!.Greatest;
        var budget = ofRest.Budget.Scaled(Rest.Scale);
        budget = budget with { Rounding = budget.Rounding + leak * greatest, NormBound = greatest * b.Norm };
        if (ofRest.GreatestAtEigenvalues is null)
        {
            budget = budget with { NullSpace = f.Blur * RestNorm, InputChanges = f.ErrorOfShift * RestNorm };
        }

        var result = new RouteResult(ofRest.Vector, budget, Rest.Scale * ofRest.AssumedSize);
        if (!IsWhole)
        {
            free.NullSpace.Remove(result.Vector);
            Simd.Scale(Rest.Scale, result.Vector);
        }

        result = nullPart is null ? result : WithNullPart(result, nullPart, f, greatest);
        return rows is null ? result : WithFixedPart(result, rows, f.Unshifted, greatest);
    }

    public void Dispose()
    {
        if (!IsWhole)
        {
            Rest.ReturnTo(free.Space);
        }

        free.Space.Return(nullPart);
        whole.Space.Return(fixedPart);
    }

    /// <summary>Writes the projection of b on the free rows, in the inner product of M. Returns its error.</summary>
    private double WriteFreePart(FixedRows fixedRows, double[] part, SolveMonitor monitor)
    {
        if (!fixedRows.HasMassLinks)
        {
            fixedRows.CopyFreeRows(b.Primal, part);
            return 0;
        }

        double[] load = free.Space.Rent();
        fixedRows.CopyFreeRows(b.Dual, load);
        var solved = Operand.OfLoad(free.Mass, load, monitor);
        solved.Primal.CopyTo(part, 0);
        Simd.Scale(solved.Scale, part);
        solved.ReturnTo(free.Space);
        return solved.Scale * solved.PrimalError;
    }

    /// <summary>Null vectors that are off by an angle θ swap up to sin θ·‖b‖ between the null part and the rest, each way.</summary>
    private RouteResult WithNullPart(RouteResult result, double[] part, FunctionOnSpectrum f, double greatest)
    {
        free.Space.Combine(result.Vector, f.AtZero, part, result.Vector);
        double atZero = Math.Abs(f.AtZero);
        var budget = result.Budget;
        return result with
        {
            Budget = budget with
            {
                Rounding = budget.Rounding + atZero * (leak + Simd.Epsilon * b.Norm),
                NullSpace = budget.NullSpace + (f.ErrorAtZero + free.NullSpace.Angle * (greatest + atZero)) * b.Norm,
                NormBound = Math.Max(budget.NormBound, atZero * b.Norm),
            },
        };
    }

    private RouteResult WithFixedPart(RouteResult result, FixedRows fixedRows, Func<double, double> f, double greatest)
    {
        double[] values = fixedRows.ValuesOf(f);
        double[] x = whole.Space.RentCopy(fixedPart!);
        Simd.Scale(values[0], x);
        foreach (var (row, value) in fixedRows.Fixed.Zip(values))
        {
            x[row] = value * fixedPart![row];
        }

        fixedRows.AddOnFreeRows(1, result.Vector, x);
        free.Space.Return(result.Vector);

        double error = fixedRows.Coupling * (greatest + Simd.MaxAbs(values)) * b.Norm;
        if (fixedRows.HasMassLinks)
        {
            error += fixedRows.RangeOf(f).Width * whole.Mass.Norm(fixedPart!);
        }

        var budget = result.Budget with
        {
            InputChanges = result.Budget.InputChanges + error,
            NormBound = Math.Max(result.Budget.NormBound, Simd.MaxAbs(values) * b.Norm),
        };
        return result with { Vector = x, Budget = budget };
    }
}
