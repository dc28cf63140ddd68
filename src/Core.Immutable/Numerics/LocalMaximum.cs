namespace RationalPure.Core.Numerics;

/// <summary>A real function as a struct, so that a search over it neither allocates nor makes virtual calls.</summary>
internal interface IScalarFunction
{
    double At(double x);
}

internal readonly record struct Evaluation(double X, double Value);

/// <summary>
/// Brent's combination of parabolic and golden-section steps, started from a bracket whose values are known.
/// </summary>
internal static class LocalMaximum
{
    private const double GoldenSection = 0.3819660112501051;

    // Golden sections alone narrow a bracket to adjacent doubles in fewer, which a cusp needs.
    public const int StepsForCusp = 150;

    /// <summary>
    /// Narrows the bracket until both ends are within <paramref name="tolerance"/> of the best value.
    /// </summary>
    public static Evaluation Polish<T>(
        T function,
        Evaluation left,
        Evaluation best,
        Evaluation right,
        double tolerance,
        int maxSteps = StepsForCusp
    )
        where T : struct, IScalarFunction
    {
        double lastStep = double.PositiveInfinity,
            stepBefore = double.PositiveInfinity;
        for (int step = 0; step < maxSteps && best.Value - Math.Min(left.Value, right.Value) > tolerance; step++)
        {
            // In units of the bracket, so that no scale of x can overflow.
            double width = right.X - left.X,
                before = (best.X - left.X) / width,
                after = (right.X - best.X) / width;
            double rise = (best.Value - left.Value) / before,
                fall = (best.Value - right.Value) / after;
            double move = (rise * after - fall * before) / (2 * (rise + fall));
            double lowerSide = left.Value < right.Value ? -before : after;

            // At the vertex, a step just long enough to matter closes the bracket's lower side.
            double shortest = 0.4 * Math.Sqrt(tolerance / (rise + fall));
            if (Math.Abs(move) < shortest)
            {
                move = Math.CopySign(Math.Min(shortest, Math.Abs(lowerSide) / 2), lowerSide);
            }

            if (!(Math.Abs(move * width) < stepBefore / 2) && step > 3)
            {
                move = GoldenSection * (after > before ? after : -before);
            }

            double x = best.X + move * width;
            if (!(left.X < x && x < right.X) || x == best.X)
            {
                x = after > before ? best.X + (right.X - best.X) / 2 : best.X - (best.X - left.X) / 2;
                if (x == left.X || x == best.X || x == right.X)
                {
                    break;
                }
            }

            (stepBefore, lastStep) = (lastStep, Math.Abs(x - best.X));
            var trial = new Evaluation(x, function.At(x));
            (left, best, right) = (trial.Value > best.Value, x < best.X) switch
            {
                (true, true) => (left, trial, best),
                (true, false) => (best, trial, right),
                (false, true) => (trial, best, right),
                (false, false) => (left, best, trial),
            };
        }

        return best;
    }
}
