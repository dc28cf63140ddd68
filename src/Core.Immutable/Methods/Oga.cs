using RationalPure.Core.Greedy;
using RationalPure.Core.Linear;
using RationalPure.Core.Measuring;

namespace RationalPure.Core;

/// <summary>The orthogonal greedy algorithm. Its L² error never rises, but its uniform error can.</summary>
public static class Oga
{
    /// <summary>
    /// The greedy step: the atom that correlates best with the L² residual of the state's atoms, or null if they span
    /// every candidate.
    /// </summary>
    public static double? ChooseAtom(Problem problem, FitState state, AtomSearch? search = null)
    {
        FitState.RequireOf(problem, state);
        using var projection = new Projection(problem, [.. state.Expansion.Parameters]);
        foreach (double candidate in CorrelationSearch.Candidates(problem, projection, search ?? AtomSearch.Scan))
        {
            if (!projection.Spans(candidate))
            {
                return candidate;
            }
        }

        return null;
    }

    /// <summary>The orthogonal projection of f on these atoms, as a state with no history.</summary>
    /// <exception cref="ArgumentException">
    /// A parameter is not finite, a pole is not negative, or there are more than 128.
    /// </exception>
    public static FitState Project(Problem problem, IEnumerable<double> parameters) =>
        FitState.Of(problem, Measure(problem, BestApproximation.Checked(problem, parameters)));

    /// <summary>Chooses an atom, then projects.</summary>
    public static FitState Step(Problem problem, FitState state, AtomSearch? search = null)
    {
        if (!FitState.CanStep(problem, state))
        {
            return state;
        }

        if (ChooseAtom(problem, state, search) is not { } atom)
        {
            return state.Stall();
        }

        var projection = Measure(problem, [.. state.Expansion.Parameters, atom]);
        return double.IsFinite(projection.Error)
            ? state.Advance(problem, projection, atom, nameof(Oga))
            : state.Stall();
    }

    /// <summary>
    /// The start, then the state after each step, up to the first that has stopped. Lazy: each enumeration computes
    /// them anew.
    /// </summary>
    public static IEnumerable<FitState> Iterate(Problem problem, AtomSearch? search = null) =>
        FitState.Unfold(problem, state => Step(problem, state, search));

    private static Measurement Measure(Problem problem, double[] parameters)
    {
        using var projection = new Projection(problem, parameters);
        return Measurement.Of(problem, projection.Expansion);
    }
}
