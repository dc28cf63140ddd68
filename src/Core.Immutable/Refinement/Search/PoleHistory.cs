namespace RationalPure.Core.Refinement;

/// <summary>The pole positions of the last two rungs, and the starts that they suggest for the next.</summary>
internal sealed record PoleHistory(ValueList<double> Top, ValueList<double>? Below)
{
    /// <summary>
    /// The last rung spread over one more pole, and carried on by the trend from the rung below. Needs two poles.
    /// </summary>
    public double[] Extrapolated()
    {
        double[] positions = Resample(Top.Span, Top.Count + 1);
        if (Below is { Count: > 1 })
        {
            double[] earlier = Resample(Below.Span, Top.Count + 1);
            for (int j = 0; j < positions.Length; j++)
            {
                positions[j] += positions[j] - earlier[j];
            }
        }

        return positions;
    }

    /// <summary>
    /// The last rung with a new pole beyond either end, or in one of its gaps. Any first few are spread over the whole
    /// rung.
    /// </summary>
    public IEnumerable<double[]> Insertions(Interval active)
    {
        if (Top.Count < 2)
        {
            // So few poles say little about where the next belongs: scan for it, and for a pair.
            int count = Math.Clamp((int)(active.Width / 4), 3, 16);
            var scan = Enumerable.Range(0, count + 1).Select(k => active.Lower + active.Width * k / count);
            return scan.SelectMany(place =>
                Top.Count == 0
                    ? (double[][])
                        [
                            [place],
                        ]
                    :
                    [
                        [Top[0], place],
                        [place - 2, place],
                    ]
            );
        }

        double below = Math.Max(1, Top[1] - Top[0]),
            above = Math.Clamp(Top[^1] - Top[^2], 1, 3);
        double[] places =
        [
            Top[0] - below,
            Top[^1] < active.Upper ? Top[^1] + above : active.Upper - 1,
            .. Scattered([.. Top.Zip(Top.Skip(1), (left, right) => (left + right) / 2)]),
        ];
        return places.Select(place => (double[])[.. Top.Span, place]);
    }

    /// <summary>The index of the position that is farthest from every pole of the last rung.</summary>
    public int FarthestFromTop(double[] positions)
    {
        int farthest = 0;
        double greatest = 0;
        for (int j = 0; j < positions.Length; j++)
        {
            double distance = double.PositiveInfinity;
            foreach (double old in Top.Span)
            {
                distance = Math.Min(distance, Math.Abs(old - positions[j]));
            }

            (farthest, greatest) = distance > greatest ? (j, distance) : (farthest, greatest);
        }

        return farthest;
    }

    // Multiples of the golden ratio, modulo 1, fall evenly however many are taken.
    private static IEnumerable<double> Scattered(double[] places) =>
        Enumerable
            .Range(0, 3 * places.Length)
            .Select(k => (int)((0.5 + k * 0.6180339887498949) % 1 * places.Length))
            .Distinct()
            .Select(index => places[index]);

    private static double[] Resample(ReadOnlySpan<double> positions, int count)
    {
        var resampled = new double[count];
        for (int j = 0; j < count; j++)
        {
            double index = (double)j * (positions.Length - 1) / (count - 1);
            int left = Math.Min((int)index, positions.Length - 2);
            resampled[j] = positions[left] + (index - left) * (positions[left + 1] - positions[left]);
        }

        return resampled;
    }
}
