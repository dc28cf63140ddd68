namespace Properties;

/// <summary>Traces and diagonals, against a dense eigendecomposition. The case's solver picks the route.</summary>
public class TraceLaws
{
    [Law(150)]
    public void The_true_error_is_within_the_estimate_and_a_shortfall_says_why(JobCase c) =>
        c.RunTrace().AssertIsTrue(c.Tolerance);

    [Law(150)]
    public void That_holds_for_selected_inversion_and_log_determinants(JobCase c) =>
        (c with { Way = Way.Cholesky }).RunTrace().AssertIsTrue(c.Tolerance);

    [Law(100)]
    public void One_converges_unless_rounding_hides_it(JobCase c)
    {
        var outcome = c.RunTrace();
        Assert.True(outcome.Status == ApplyStatus.Converged || !outcome.IsWellPosed(c.Tolerance), $"{outcome}");
    }
}
