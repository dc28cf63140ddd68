using RationalPure.Core.Numerics;

namespace RationalPure.Core.Routes;

/// <summary>
/// The rounding errors in f's own values, as of a formula that cancels or that works in single precision. No smooth
/// approximation can come nearer to f than these.
/// </summary>
/// <param name="Absolute">The largest jump that rounding makes in f.</param>
/// <param name="Relative">The largest such jump as a share of |f|.</param>
internal readonly record struct Noise(double Absolute, double Relative)
{
    /// <summary>An approximation whose predicted error is up to this many times the noise is as good as any.</summary>
    public const double Slack = 32;

    // f is examined at this many places, in windows of this share of z, each divided into so many cells.
    private const int Places = 16;
    private const double Window = 1e-3;
    private const int Cells = 12;

    // A window this narrow, beside z, has cells of a few doubles, in which a steep or wavy f is as straight as any.
    private const double Narrowest = 100 * Simd.Epsilon;

    // Any f that is evaluated with care has jumps of a few roundings.
    private const double UsualJump = 16 * Simd.Epsilon;

    /// <summary>Measures it on an interval above 0.</summary>
    public static Noise Of(Func<double, double> f, Interval interval)
    {
        var noise = default(Noise);
        foreach (double place in interval.Geometric(Places))
        {
            // Rounding makes jumps everywhere, so a step that is part of f shows in only one of two windows.
            double width = Math.Min(Window * place, interval.Width / 4);
            double z = Math.Min(place, interval.Upper - 3 * width);
            double jump = JumpIn(f, z, width);
            jump = jump > 0 ? Math.Min(jump, JumpIn(f, z + width, width)) : 0;
            if (jump > 0)
            {
                noise = new(Math.Max(noise.Absolute, jump), Math.Max(noise.Relative, jump / Math.Abs(f(z))));
            }
        }

        return noise;
    }

    /// <summary>
    /// Closes in on the cell whose rise is least like the others'. What a smooth f's bend adds to a rise vanishes with
    /// the cells' width, but a jump keeps its height. Returns that height, or 0 if there is none.
    /// </summary>
    private static double JumpIn(Func<double, double> f, double start, double width)
    {
        Span<double> rises = stackalloc double[Cells];
        Span<double> sorted = stackalloc double[Cells];
        while (true)
        {
            // On a grid of a power of two the cells are exactly equal.
            double cell = Math.ScaleB(1, Math.ILogB(width / Cells));
            double value = f(start);
            for (int k = 0; k < Cells; k++)
            {
                double next = f(start + (k + 1) * cell);
                rises[k] = next - value;
                value = next;
            }

            rises.CopyTo(sorted);
            sorted.Sort();
            foreach (ref double rise in rises)
            {
                rise -= sorted[Cells / 2];
            }

            double height = Simd.MaxAbs(rises);
            if (!(double.IsFinite(height) && height > UsualJump * Math.Abs(value)))
            {
                return 0;
            }

            if (width <= Narrowest * start)
            {
                return height;
            }

            // The odd cell may be the one without a jump, so its neighbours come along.
            start += Math.Clamp(Simd.IndexOfMaxAbs(rises) - 1, 0, Cells - 3) * cell;
            width = 3 * cell;
        }
    }
}
