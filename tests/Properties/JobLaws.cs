namespace Properties;

/// <summary>f(A)b of every kind, against a dense eigendecomposition.</summary>
public class JobLaws
{
    [Law(200)]
    public void The_true_error_is_within_the_estimate_and_a_shortfall_says_why(JobCase c)
    {
        var result = c.Apply();
        var (error, doubt) = c.Check(result.Vector);
        Close.AtMost(error, result.EstimatedError + doubt);
        Assert.Equal(result.Status == ApplyStatus.Converged, result.EstimatedError <= c.Tolerance);
        Assert.Equal(result.Status == ApplyStatus.Converged, result.Explanation is null);
    }

    [Law(200)]
    public void A_well_conditioned_job_converges(JobCase c)
    {
        var result = (c with { Decades = 1 + c.Decades / 3, Digits = Math.Min(c.Digits, 8) }).Apply();
        Assert.True(result.Status == ApplyStatus.Converged, $"{result}: {result.Explanation}");
    }

    [Law(10)]
    public void A_small_matrix_converges_however_badly_it_is_graded(JobCase c)
    {
        c = c with
        {
            Shape = Shape.Definite,
            Size = 250,
            Decades = 9,
            Function = 0,
            Seed = 97 * c.Seed + 40,
            Digits = c.Way == Way.MatrixFree ? 5 : 8,
        };
        var result = c.Apply();
        var (error, doubt) = c.Check(result.Vector);
        Assert.True(result.Status == ApplyStatus.Converged, $"{result}: {result.Explanation}");
        Close.AtMost(error, c.Tolerance + doubt);
    }
}
