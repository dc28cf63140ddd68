using RationalPure.Core;
using RationalPure.Core.Numerics;
using RationalPure.Operators;
using RationalPure.Operators.Shifted;
using RationalPure.Operators.Sums;

namespace RationalPure;

/// <summary>A vector in three parts: on the fixed rows' eigenvectors, in the null space, and the rest, for the routes.</summary>
internal sealed class SplitVector
{
    // Links through the mass matrix move a fixed row's eigenvalue by less than this factor.
    private const double MassSpread = 16;

    private readonly Pencil whole;
    private readonly Plan plan;
    private readonly FixedRows? rows;
    private readonly Operand b;
    private readonly double[]? nullPart;
    private readonly double[]? fixedPart;

    // What the splitting may have put in the wrong part.
    private readonly double leak;

    public SplitVector(Operand b, Pencil whole, Plan plan, FixedRows? rows, Watch watch)
    {
        (this.b, this.whole, this.plan, this.rows, Rest) = (b, whole, plan, rows, b with { Unit = 1 });
        var pencil = plan.Pencil;
        if (rows is null && pencil.NullSpace is null)
        {
            return;
        }

        double[] rest = rows is null ? LongArray.Copy(b.Primal) : Array.ConvertAll(rows.Free, row => b.Primal[row]);
        leak = b.PrimalError;
        if (rows is { HasMassLinks: true })
        {
            var free = Operand.OfLoad(pencil, Array.ConvertAll(rows.Free, row => b.Dual[row]), watch);
            (rest, leak) = (
                Array.ConvertAll(free.Primal, entry => free.Unit * entry),
                leak + free.Unit * free.PrimalError
            );
        }

        if (rows is not null)
        {
            fixedPart = [.. b.Primal];
            AddOnFreeRows(-1, rest, fixedPart);
        }

        if (pencil.NullSpace is { } nullSpace)
        {
            nullPart = [.. rest];

            // Where b is nearly null, the first projection leaves rounding that is large beside the rest.
            nullSpace.Remove(rest);
            nullSpace.Remove(rest);
            if (pencil.IsAllNull)
            {
                Array.Clear(rest);
            }

            pencil.Space.Combine(nullPart, -1, rest, nullPart);
            leak += Simd.Epsilon * pencil.Norm(nullPart);
        }

        Rest = Operand.Of(pencil, rest);
    }

    /// <summary>Its unit is relative to the whole vector.</summary>
    public Operand Rest { get; }

    /// <summary>The longest that f(A)b can be.</summary>
    public double Reach(double greatest, Func<double, double> f, Func<double> atZero) =>
        b.Norm
        * Math.Max(
            Math.Max(greatest, nullPart is null ? 0 : Math.Abs(atZero())),
            rows?.Eigenvalues.Max(z => Math.Abs(f(z))) ?? 0
        );

    /// <summary>The whole result from that of the rest, which it takes over, with the errors of the other parts.</summary>
    public Outcome Join(Outcome rest, Func<double, double> f, Func<double> atZero, double greatest)
    {
        double[] x = rest.Vector;
        double unit = Rest.Unit,
            error = leak * greatest;
        if (plan.NoiseAtZero > 0)
        {
            error += Math.Abs(f(plan.NoiseAtZero) - f(0)) * b.Norm;
        }

        if (nullPart is not null || rows is not null)
        {
            plan.Pencil.NullSpace?.Remove(x);
            Simd.Scale(unit, x);
        }

        if (nullPart is not null)
        {
            plan.Pencil.Space.Combine(x, atZero(), nullPart, x);
            error += Simd.Epsilon * Math.Abs(atZero()) * b.Norm;
        }

        if (rows is not null)
        {
            (x, double ofFixed) = WithFixedRows(x, f, greatest);
            error += ofFixed;
        }

        return new(
            x,
            rest.RelativeFitError,
            unit * rest.FitError,
            unit * rest.SolveError + error,
            unit * rest.AssumedSize
        )
        {
            Floor = unit * rest.Floor + error,
        };
    }

    private (double[] Vector, double Error) WithFixedRows(double[] free, Func<double, double> f, double greatest)
    {
        double[] values = Array.ConvertAll(rows!.Eigenvalues, z => Finite(f, z)),
            x = Array.ConvertAll(fixedPart!, entry => values[0] * entry);
        foreach (var (row, value) in rows.Fixed.Zip(values))
        {
            x[row] = value * fixedPart![row];
        }

        AddOnFreeRows(1, free, x);
        double[] nearby = rows.HasMassLinks
            ? [.. values, Finite(f, rows.Eigenvalues[0] / MassSpread), Finite(f, rows.Eigenvalues[^1] * MassSpread)]
            : [0];
        return (
            x,
            (nearby.Max() - nearby.Min()) * whole.Norm(fixedPart!)
                + rows.Coupling * (greatest + Simd.MaxAbs(values)) * b.Norm
        );
    }

    private static double Finite(Func<double, double> f, double z) =>
        f(z) is var value && double.IsFinite(value)
            ? value
            : throw new ArgumentException(
                $"f is {Format.Of(value)} at {Format.Short(z)}, the eigenvalue of a row that is fixed by its diagonal."
            );

    private void AddOnFreeRows(double factor, double[] free, double[] all)
    {
        for (int k = 0; k < free.Length; k++)
        {
            all[rows!.Free[k]] += factor * free[k];
        }
    }
}
