using RationalPure.Core.Numerics;

namespace RationalPure.Core.Routes;

/// <summary>
/// Weight·g(z + Shift) + Constant, where g is the logarithm or the reciprocal. One factor of A + Shift·M gives its trace,
/// and for the reciprocal also its diagonal and its product with any vector.
/// </summary>
internal sealed record ShiftedForm(bool IsLogarithm, double Weight, double Shift, double Constant)
{
    // An f that is further off than this many of its own roundings is another function.
    private const double MostRoundings = 1000 * Simd.Epsilon;

    // A shift this far below the interval is only rounding, and so is a constant this far below f's least term.
    private const double Negligible = 1e-13;

    // Enough to halve any interval of doubles down to its last bit.
    private const int MostHalvings = 2200;
    private const int CheckedSteps = 32;

    /// <summary>
    /// The form that f has at some points of an interval above 0; null if it has neither. Where such an f is halfway
    /// between its values at the ends a and b, z + shift is the geometric or the harmonic mean of a + shift and b + shift.
    /// </summary>
    public static ShiftedForm? Match(Func<double, double> f, Interval interval)
    {
        double[] points = [.. interval.Geometric(CheckedSteps)];
        return Array.Find(Candidates(f, interval), form => form.Describes(f, points));
    }

    /// <summary>Whether f has this form from a point below 0 up to 0, where a matrix may have eigenvalues unseen.</summary>
    public bool HoldsBelowZero(Func<double, double> f, double lower, double upper)
    {
        try
        {
            return Describes(
                f,
                [upper, .. new Interval(Negligible * -lower, -lower).Geometric(CheckedSteps).Select(z => -z)]
            );
        }
        catch (Exception fault) when (fault is not (OperationCanceledException or OutOfMemoryException))
        {
            // f is free to refuse a negative z.
            return false;
        }
    }

    /// <summary>The logarithm through f's values at the ends and halfway; null if that is not finite on the interval.</summary>
    public static ShiftedForm? LogarithmThrough(FunctionProfile f) =>
        Array.Find(Candidates(f.F, f.Interval), form => form.IsLogarithm);

    /// <summary>The most that f differs from it; null if that is more than rounding.</summary>
    public double? ErrorOn(FunctionProfile f)
    {
        double distance = f.DistanceTo(At);
        return distance <= MostRoundings * f.Greatest ? distance + Simd.Epsilon * f.Greatest : null;
    }

    /// <summary>The reciprocal as a sum of one pole, with its error against f; null for the logarithm.</summary>
    public RationalFunction? AsPole(FunctionProfile f)
    {
        if (IsLogarithm)
        {
            return null;
        }

        var pole = new Expansion(AtomFamily.Poles, Constant, [-Shift], [Weight]);
        double relative = f.Sign == 0 ? double.PositiveInfinity : f.RelativeDistanceTo(At);
        return relative <= MostRoundings
            ? new(pole, RelativeError: relative + Simd.Epsilon)
            : new(pole, AbsoluteError: f.DistanceTo(At) + Simd.Epsilon * f.Greatest);
    }

    private static ShiftedForm[] Candidates(Func<double, double> f, Interval interval)
    {
        var (a, b) = interval;
        double h = HalfwayPoint(f, interval);
        double bend = a + b - 2 * h;
        ShiftedForm[] both =
        [
            Through(f, interval, new(IsLogarithm: false, 1, (h - a) * ((b - a) / bend) - a, 0)),
            Through(f, interval, new(IsLogarithm: true, 1, (h - a) * ((h - a) / bend) - a, 0)),
        ];
        return Array.FindAll(both, form => double.IsFinite(form.Constant) && a + form.Shift > 0);
    }

    /// <summary>The weight and the constant with which g(z + shift) meets f at both ends.</summary>
    private static ShiftedForm Through(Func<double, double> f, Interval interval, ShiftedForm unit)
    {
        var (a, b) = interval;
        unit = Math.Abs(unit.Shift) <= Negligible * a ? unit with { Shift = 0 } : unit;
        double weight = (f(b) - f(a)) / (unit.At(b) - unit.At(a));
        double constant = f(b) - weight * unit.At(b);
        bool isRounding = !unit.IsLogarithm && Math.Abs(constant) <= Negligible * Math.Abs(f(b));
        return unit with { Weight = weight, Constant = isRounding ? 0 : constant };
    }

    private static double HalfwayPoint(Func<double, double> f, Interval interval)
    {
        var (left, right) = interval;
        double level = f(left) / 2 + f(right) / 2;
        bool rises = f(left) < level;
        for (int step = 0; step < MostHalvings && Math.BitIncrement(left) < right; step++)
        {
            double middle = left + (right - left) / 2;
            if (f(middle) < level == rises)
            {
                left = middle;
            }
            else
            {
                right = middle;
            }
        }

        return left;
    }

    private double At(double z) => (IsLogarithm ? Weight * Math.Log(z + Shift) : Weight / (z + Shift)) + Constant;

    /// <summary>Terms far larger than f would cancel to noise, in which any straight line has this form.</summary>
    private bool Describes(Func<double, double> f, double[] points)
    {
        const double MostCancellation = 100;
        double[] values = Array.ConvertAll(points, f.Invoke);
        double greatest = Simd.MaxAbs(values);
        double ofTerms = Math.Min(
            Math.Abs(Constant) + (IsLogarithm ? Math.Abs(Weight) : 0),
            MostCancellation * greatest
        );
        return double.IsFinite(greatest)
            && points
                .Zip(values)
                .All(at => Math.Abs(at.Second - At(at.First)) <= MostRoundings * (Math.Abs(at.Second) + ofTerms));
    }
}
