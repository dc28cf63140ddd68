using RationalPure.Core.Linear;

namespace RationalPure.Core;

/// <summary>OGA's atoms with the best uniform coefficients. The error never rises, and is never above OGA's.</summary>
public static class ImprovedOga
{
    /// <summary>
    /// Chooses an atom as <see cref="Oga.ChooseAtom"/> does, then takes the best uniform approximation.
    /// </summary>
    public static FitState Step(Problem problem, FitState state, AtomSearch? search = null)
    {
        if (!FitState.CanStep(problem, state))
        {
            return state;
        }

        if (Oga.ChooseAtom(problem, state, search) is not { } atom)
        {
            return state.Stall();
        }

        var approximation = LinearMinimax.Solve(problem, [.. state.Expansion.Parameters, atom]);
        return state.AdvanceOrIdle(problem, approximation, atom, nameof(ImprovedOga));
    }

    /// <inheritdoc cref="Oga.Iterate"/>
    public static IEnumerable<FitState> Iterate(Problem problem, AtomSearch? search = null) =>
        FitState.Unfold(problem, state => Step(problem, state, search));
}
