namespace Properties;

/// <summary>Traces and diagonals, against a dense eigendecomposition. The case's solver picks the route.</summary>
public class TraceLaws
{
    [Law(150)]
    public void The_error_is_true_and_one_converges_unless_rounding_hides_it(JobCase c)
    {
        var outcome = c.RunTrace();
        outcome.AssertIsTrue(c.Tolerance);
        outcome.AssertConvergesIfWellPosed(c.Tolerance);
    }

    [Law(150)]
    public void The_error_of_selected_inversion_and_of_log_determinants_is_true(JobCase c) =>
        (c with { Way = Way.Cholesky }).RunTrace().AssertIsTrue(c.Tolerance);
}
