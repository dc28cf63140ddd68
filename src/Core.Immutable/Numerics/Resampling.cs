namespace RationalPure.Core.Numerics;

internal static class Resampling
{
    /// <summary>Two or more values, interpolated linearly at another count of places from the first to the last.</summary>
    public static double[] Spread(ReadOnlySpan<double> values, int count)
    {
        var resampled = new double[count];
        for (int j = 0; j < count; j++)
        {
            double index = (double)j * (values.Length - 1) / (count - 1);
            int left = Math.Min((int)index, values.Length - 2);
            resampled[j] = values[left] + (index - left) * (values[left + 1] - values[left]);
        }

        return resampled;
    }
}
