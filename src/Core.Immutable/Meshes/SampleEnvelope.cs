namespace RationalPure.Core.Meshes;

/// <summary>
/// The few of many samples at which a smooth fit's error can peak: in each narrow cell the first, and those farthest
/// above and below the cell's trend.
/// </summary>
internal static class SampleEnvelope
{
    // Up to this many samples, searching all of them is about as quick.
    private const int AlwaysKept = 32_768;

    // Across a cell, the distance to neither end changes by more than this factor: twenty cells or more to a lobe.
    private const double Growth = 1.01;

    /// <summary>A subset of the increasing <paramref name="samples"/>, with both ends.</summary>
    public static Mesh Of(Mesh samples)
    {
        if (samples.Count <= AlwaysKept)
        {
            return samples;
        }

        double[] z = samples.Z;
        SortedSet<int> kept = [z.Length - 1];
        for (int start = 0, end = 1; start < z.Length - 1; start = end++)
        {
            while (z[end] - z[0] < Growth * (z[start] - z[0]) && Growth * (z[^1] - z[end]) > z[^1] - z[start])
            {
                end++;
            }

            var (lowest, highest) = Outliers(samples, start, end);
            kept.UnionWith([start, lowest, highest]);
        }

        return Mesh.Of([.. kept.Select(index => samples[index])]);
    }

    private static (int Lowest, int Highest) Outliers(Mesh samples, int start, int end)
    {
        if (end - start == 1)
        {
            return (start, start);
        }

        // A line through the means of the two halves is little moved by noise.
        int middle = (start + end) / 2;
        var (left, right) = (Mean(samples, start, middle), Mean(samples, middle, end));
        var cell = Enumerable.Range(start, end - start);
        return (cell.MinBy(AboveTrend), cell.MaxBy(AboveTrend));

        double AboveTrend(int i) =>
            samples.W[i]
            * (samples.F[i] - left.F - (right.F - left.F) * ((samples.Z[i] - left.Z) / (right.Z - left.Z)));
    }

    private static (double Z, double F) Mean(Mesh samples, int start, int end) =>
        (
            new ArraySegment<double>(samples.Z, start, end - start).Average(),
            new ArraySegment<double>(samples.F, start, end - start).Average()
        );
}
