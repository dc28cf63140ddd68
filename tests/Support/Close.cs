using System.Numerics.Tensors;

namespace Support;

/// <summary>Assertions on relative distance.</summary>
internal static class Close
{
    public static void To(double expected, double actual, double share) =>
        Assert.True(
            Math.Abs(actual - expected) <= share * Math.Abs(expected),
            $"{actual} is not within {share} of {expected}"
        );

    public static void To(double[] expected, double[] actual, double share) =>
        AtMost(Distance(expected, actual), share);

    public static void AtMost(double value, double limit) => Assert.True(value <= limit, $"{value} is above {limit}");

    public static double Distance(double[] expected, double[] actual) =>
        TensorPrimitives.Distance(expected, actual) / TensorPrimitives.Norm(expected);
}
