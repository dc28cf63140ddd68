namespace RationalPure.Core;

/// <summary>
/// Values of a function at distinct points z ≥ 0, in increasing order of z. Immutable, with value equality.
/// </summary>
public sealed record Samples
{
    private readonly ValueList<double> points;
    private readonly ValueList<double> values;

    private Samples(double[] points, double[] values)
    {
        this.points = new(points);
        this.values = new(values);
        Interval = Interval.CheckedDomain(points[0], points[^1], "samples' interval", nameof(points));
    }

    /// <summary>The points z, increasing.</summary>
    public IReadOnlyList<double> Points => points;

    /// <summary>f(z) at each point.</summary>
    public IReadOnlyList<double> Values => values;

    /// <summary>From the first point to the last.</summary>
    public Interval Interval { get; }

    /// <summary>Copies and sorts the data. A pair that is repeated exactly counts once.</summary>
    /// <exception cref="ArgumentException">
    /// The lengths differ, a number is not finite, a z is negative or has two values, or there are fewer than two
    /// distinct points.
    /// </exception>
    public static Samples Create(IEnumerable<double> points, IEnumerable<double> values)
    {
        ArgumentNullException.ThrowIfNull(points);
        ArgumentNullException.ThrowIfNull(values);
        return Create([.. points], [.. values], index => $"index {index}");
    }

    /// <summary>The number of samples and their interval.</summary>
    public override string ToString() => $"{points.Count} samples on {Interval}";

    /// <summary>
    /// Takes ownership of the arrays. <paramref name="place"/> says where the pair with an index came from.
    /// </summary>
    internal static Samples Create(double[] points, double[] values, Func<int, string> place)
    {
        if (points.Length != values.Length)
        {
            throw new ArgumentException(
                $"There are {points.Length} points but {values.Length} values.",
                nameof(values)
            );
        }

        for (int i = 0; i < points.Length; i++)
        {
            if (!double.IsFinite(points[i]) || points[i] < 0 || !double.IsFinite(values[i]))
            {
                string rule = points[i] < 0 ? "z must not be negative" : "both must be finite";
                throw new ArgumentException(
                    $"The sample at {place(i)} has z = {Format.Of(points[i])} and f = {Format.Of(values[i])}: {rule}.",
                    nameof(values)
                );
            }
        }

        int[] order = [.. Enumerable.Range(0, points.Length)];
        Array.Sort(points, order);
        int count = 0;
        for (int i = 0; i < points.Length; i++)
        {
            if (count == 0 || points[i] != points[count - 1])
            {
                (points[count], order[count]) = (points[i], order[i]);
                count++;
            }
            else if (values[order[i]] != values[order[count - 1]])
            {
                int first = Math.Min(order[i], order[count - 1]),
                    second = Math.Max(order[i], order[count - 1]);
                throw new ArgumentException(
                    $"z = {Format.Of(points[i])} has two values: {Format.Of(values[first])} at {place(first)} and {Format.Of(values[second])} at {place(second)}.",
                    nameof(values)
                );
            }
        }

        return count >= 2
            ? new Samples(points[..count], [.. order.Take(count).Select(index => values[index])])
            : throw new ArgumentException(
                $"At least two distinct points are needed, but there {(count == 1 ? "is 1" : "are none")}.",
                nameof(points)
            );
    }
}
