namespace DarcyStokes.Discretisation;

/// <summary>An unknown of the system, or with index −1 a value that a boundary condition fixes.</summary>
internal readonly record struct Dof(int Index, double FixedValue = 0);

/// <summary>
/// A linear function of the unknowns, such as one velocity component at one point. The weak forms are sums of their
/// products.
/// </summary>
internal sealed class Form(params (Dof Dof, double Factor)[] terms)
{
    public ReadOnlySpan<(Dof Dof, double Factor)> Terms => terms;

    public static Form operator +(Form left, Form right) => new([.. left.Terms, .. right.Terms]);

    public static Form operator -(Form left, Form right) => left + -1 * right;

    public static Form operator *(double factor, Form form) =>
        new([.. form.Terms.ToArray().Select(term => (term.Dof, factor * term.Factor))]);

    public double ValueIn(double[] solution) =>
        terms.Sum(term => term.Factor * (term.Dof.Index < 0 ? term.Dof.FixedValue : solution[term.Dof.Index]));
}
