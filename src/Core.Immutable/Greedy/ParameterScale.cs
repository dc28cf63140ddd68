namespace RationalPure.Core.Greedy;

/// <summary>
/// Maps [0, 1] onto a parameter range so that equal steps change the atom about equally. Poles and rates act by their
/// logarithm and exponents linearly; a custom parameter may do either, so its steps grow geometrically up to a knee.
/// </summary>
internal readonly struct ParameterScale
{
    // Steps for each unit of the logarithm, which is about the width of a correlation's peak.
    private const int Density = 8;
    private const int CustomKnee = 32;
    private const int LinearPoints = 128;

    private readonly Interval range;
    private readonly double knee;
    private readonly double geometricLength;
    private readonly double length;

    public ParameterScale(Problem problem)
    {
        range = problem.GreedyRange;
        bool isPowers = problem.Dictionary.Kind == AtomKind.Powers;
        if (isPowers || range.Contains(0))
        {
            ScanPoints = isPowers ? LinearPoints : 4 * LinearPoints;
            return;
        }

        double small = Math.Min(Math.Abs(range.Lower), Math.Abs(range.Upper)),
            large = Math.Max(Math.Abs(range.Lower), Math.Abs(range.Upper));
        bool isGeometric = problem.Dictionary.Kind != AtomKind.Custom;
        knee = isGeometric ? large : Math.Max(small, large / CustomKnee);
        geometricLength = Math.Log(knee) - Math.Log(small);
        length = geometricLength + (large - knee) / knee;
        ScanPoints = (isGeometric ? LinearPoints / 4 : 2 * LinearPoints) + (int)(Density * length);
    }

    /// <summary>Enough points to see every peak of a correlation.</summary>
    public int ScanPoints { get; }

    public double At(double position)
    {
        if (position is <= 0 or >= 1)
        {
            return position <= 0 ? range.Lower : range.Upper;
        }

        if (length == 0)
        {
            return range.Lower + position * range.Width;
        }

        double pastKnee = (range.Lower > 0 ? position : 1 - position) * length - geometricLength;
        return range.Clamp(Math.CopySign(knee * (pastKnee < 0 ? Math.Exp(pastKnee) : 1 + pastKnee), range.Lower));
    }
}
