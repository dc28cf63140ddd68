using RationalPure.Core.Linear;

namespace RationalPure.Core;

/// <summary>
/// The best uniform approximation from a fixed span. The problem is convex, and is solved to optimality; where rounding prevents that, <see cref="FitState.OptimalityGap"/> says by how much.
/// </summary>
public static class BestApproximation
{
    /// <summary>
    /// The coefficients that minimise the problem's error on these atoms, as a state with no history that any step can
    /// go on from.
    /// </summary>
    /// <param name="problem">The problem. Its parameter range and amplification cap do not apply here.</param>
    /// <param name="parameters">The atoms. One that those before it span to rounding gets a zero coefficient.</param>
    /// <exception cref="ArgumentException">
    /// A parameter is not finite, a pole is not negative, or there are more than 128.
    /// </exception>
    public static FitState OnAtoms(Problem problem, IEnumerable<double> parameters) =>
        FitState.Of(
            problem,
            LinearMinimax.Solve(problem, Checked(problem, parameters))
                ?? throw new ArgumentException("The coefficients on these atoms overflow.", nameof(parameters))
        );

    internal static double[] Checked(Problem problem, IEnumerable<double> parameters)
    {
        ArgumentNullException.ThrowIfNull(problem);
        double[] atoms = Require.Finite(parameters);
        Require.Between(atoms.Length, 0, Problem.TermLimit, "number of atoms", nameof(parameters));
        return problem.Dictionary.FaultIn(atoms) is { } fault
            ? throw new ArgumentException($"The {fault}.", nameof(parameters))
            : atoms;
    }
}
