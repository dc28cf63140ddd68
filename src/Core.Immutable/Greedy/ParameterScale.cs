namespace RationalPure.Core.Greedy;

/// <summary>Maps [0, 1] onto a parameter range so that equal steps change the atom about equally.</summary>
internal readonly struct ParameterScale(Problem problem)
{
    private readonly Interval range = problem.GreedyRange;

    // Poles act by their logarithm and exponents linearly. A custom parameter may do either, so it gets half of each.
    private readonly double linearShare = problem.Dictionary.IsPoles ? 0 : problem.Dictionary.Name == AtomFamily.PowersName ? 1 : 0.5;

    /// <summary>Enough points to see every peak of a correlation.</summary>
    public int ScanPoints { get; } = problem.Dictionary.IsPoles
        ? 32 + (int)(8 * (Math.Log(-problem.GreedyRange.Lower) - Math.Log(-problem.GreedyRange.Upper)))
        : problem.Dictionary.Name == AtomFamily.PowersName ? 128 : 512;

    public double At(double position)
    {
        if (position is <= 0 or >= 1)
        {
            return position <= 0 ? range.Lower : range.Upper;
        }

        if (linearShare == 1 || range.Contains(0))
        {
            return range.Lower + position * range.Width;
        }

        // The linear part sets in halfway, so that the small magnitudes keep their geometric spacing.
        double small = Math.Min(Math.Abs(range.Lower), Math.Abs(range.Upper)), large = Math.Max(Math.Abs(range.Lower), Math.Abs(range.Upper));
        double outward = range.Lower > 0 ? position : 1 - position;
        double magnitude = (1 - linearShare) * small * Math.Exp(outward * (Math.Log(large) - Math.Log(small)))
            + linearShare * (small + Math.Max(0, 2 * outward - 1) * (large - small));
        return range.Clamp(Math.CopySign(magnitude, range.Lower));
    }
}
