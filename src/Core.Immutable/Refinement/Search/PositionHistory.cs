using RationalPure.Core.Numerics;

namespace RationalPure.Core.Refinement;

/// <summary>The positions of the last two degrees, and the starts that they suggest for the next.</summary>
internal sealed record PositionHistory(ValueList<double> Last, ValueList<double>? BeforeLast)
{
    /// <summary>
    /// The secant predictor of continuation: the last poles spread over one more, and carried on by the trend from the
    /// degree before. Needs two poles.
    /// </summary>
    public double[] Predict()
    {
        double[] positions = Resampling.Spread(Last.Span, Last.Count + 1);
        if (BeforeLast is { Count: > 1 })
        {
            double[] earlier = Resampling.Spread(BeforeLast.Span, Last.Count + 1);
            for (int j = 0; j < positions.Length; j++)
            {
                positions[j] += positions[j] - earlier[j];
            }
        }

        return positions;
    }

    /// <summary>The last poles with a new one beyond either end, or in a gap. The widest gaps come first, since one more pole in a cluster only adds cancellation.</summary>
    public IEnumerable<double[]> Insertions(Interval active) =>
        (Last.Count < 2 ? Scan(active) : EndsAndGaps(active)).Select(place => (double[])[.. Last.Span, place]);

    /// <summary>The index of the position that is farthest from every pole of the last degree.</summary>
    public int Newest(double[] positions)
    {
        int farthest = 0;
        double greatest = 0;
        for (int j = 0; j < positions.Length; j++)
        {
            double distance = double.PositiveInfinity;
            foreach (double old in Last.Span)
            {
                distance = Math.Min(distance, Math.Abs(old - positions[j]));
            }

            (farthest, greatest) = distance > greatest ? (j, distance) : (farthest, greatest);
        }

        return farthest;
    }

    // One pole or none says little about where the next belongs.
    private static IEnumerable<double> Scan(Interval active)
    {
        int count = Math.Clamp((int)(active.Width / 4), 3, 16);
        return Enumerable.Range(0, count + 1).Select(k => active.Lower + active.Width * k / count);
    }

    private double[] EndsAndGaps(Interval active) =>
        [
            Last[0] - Math.Max(1, Last[1] - Last[0]),
            Last[^1] < active.Upper ? Last[^1] + Math.Clamp(Last[^1] - Last[^2], 1, 3) : active.Upper - 1,
            .. Last.Zip(Last.Skip(1))
                .OrderBy(gap => gap.First - gap.Second)
                .Select(gap => (gap.First + gap.Second) / 2),
        ];
}
