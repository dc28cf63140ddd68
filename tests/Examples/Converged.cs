namespace Examples;

internal static class Converged
{
    /// <summary>Asserts that a result claims to have converged, and is this near to the right one.</summary>
    public static void To(double[] expected, ApplyResult result, double share = 1e-8)
    {
        Assert.True(result.Status == ApplyStatus.Converged, $"{result}: {result.Explanation}");
        Close.To(expected, result.Vector, share);
    }
}
