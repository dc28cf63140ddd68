using RationalPure.Core.Linear;
using RationalPure.Core.Measuring;
using RationalPure.Core.Refinement;

namespace RationalPure.Core;

/// <summary>
/// An approximation, its measured error, and the steps that led to it. Immutable, with value equality.
/// </summary>
public sealed record FitState
{
    private readonly Origin origin;

    private FitState(Problem problem, Measurement measurement, FitStep[] history)
    {
        (origin, Measurement) = (new(problem), measurement);
        Steps = new(history);
        LowerBound = measurement.BoundFor(problem, Terms);
        Status =
            measurement.Rounding.IsAllOf(Error) ? FitStatus.RoundingLevel
            : Terms >= Problem.TermLimit ? FitStatus.TermLimit
            : FitStatus.Running;
    }

    /// <summary>The approximation R.</summary>
    public Expansion Expansion => Measurement.Expansion;

    /// <summary>The number of atoms, not counting the constant.</summary>
    public int Terms => Expansion.Terms;

    /// <summary>
    /// The largest error of <see cref="Expansion"/> over the interval, rounding included. It is measured, not proved.
    /// </summary>
    public double Error => Measurement.Error;

    /// <summary>
    /// An error that no sum of this type can beat: as many terms, with any poles off the interval, any rates or any exponents,
    /// and a constant only if this fit may have one. Null where the error does not alternate often enough to prove one, and for
    /// a custom dictionary.
    /// </summary>
    public double? LowerBound { get; private init; }

    /// <summary>
    /// 0, unless the search for the best coefficients on these atoms ended without proving them best. It is then the
    /// most by which better ones could lower <see cref="Error"/>.
    /// </summary>
    public double OptimalityGap => Measurement.OptimalityGap;

    /// <summary>
    /// max (|constant| + Σ |term|) / max |f|: the factor by which cancellation magnifies an error in each term.
    /// </summary>
    public double Amplification => Measurement.Amplification;

    /// <summary>
    /// <see cref="FitStatus.Running"/>, or why no further step is possible. A step returns a stopped state as it is.
    /// </summary>
    public FitStatus Status { get; private init; }

    /// <summary>The steps so far, first to last.</summary>
    public IReadOnlyList<FitStep> History => Steps;

    internal Measurement Measurement { get; }

    /// <summary>The name of the method that took the last step, if any.</summary>
    internal string? LastMethod { get; private init; }

    /// <summary>
    /// The poles that refinement goes on from, and those of the degree before. An idle step moves them but not the
    /// expansion.
    /// </summary>
    internal PositionHistory? PositionHistory { get; init; }

    /// <summary>How far the greedy methods have run beside the refinement.</summary>
    internal GreedyCandidates? GreedyCandidates { get; init; }

    /// <summary>How many of the last steps left the error where it was.</summary>
    internal int IdleSteps =>
        Math.Min(
            Steps.Reverse().TakeWhile(step => step.Error == Error).Count(),
            Expansion.Coefficients.Reverse().TakeWhile(coefficient => coefficient == 0).Count()
        );

    private ValueList<FitStep> Steps { get; }

    /// <summary>The state before the first step: no atoms, and the best constant if the problem has one.</summary>
    /// <exception cref="ArgumentException">
    /// f or the weight is not finite somewhere, or a relative error is undefined.
    /// </exception>
    public static FitState Start(Problem problem)
    {
        ArgumentNullException.ThrowIfNull(problem);
        double[] values = problem.Meshes.Fine.F;
        if (
            problem.HasConstant
            && !values.AsSpan().ContainsAnyExcept(values[0])
            && !(problem.HasPositiveCoefficients && values[0] < 0)
        )
        {
            return Of(problem, Measurement.Of(problem, new Expansion(problem.Dictionary, values[0], [], [])));
        }

        return Of(
            problem,
            LinearMinimax.Solve(problem, []) ?? Measurement.Of(problem, new Expansion(problem.Dictionary, 0, [], []))
        );
    }

    /// <summary>The number of terms, the error and the status.</summary>
    public override string ToString() => $"{Format.Count(Terms, "term")}, error {Format.Short(Error)}, {Status}";

    internal static FitState Of(Problem problem, Measurement measurement) => new(problem, measurement, []);

    internal static IEnumerable<FitState> Unfold(Problem problem, Func<FitState, FitState> step)
    {
        var state = Start(problem);
        yield return state;
        while (state.Status == FitStatus.Running)
        {
            state = step(state);
            yield return state;
        }
    }

    /// <summary>Checks the arguments of a step, and says whether there is one to take.</summary>
    internal static bool CanStep(Problem problem, FitState state)
    {
        RequireOf(problem, state);
        return state.Status == FitStatus.Running;
    }

    internal static void RequireOf(Problem problem, FitState state)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(state);
        if (!state.BelongsTo(problem))
        {
            throw new ArgumentException(
                "The state belongs to another problem: carry its atoms over with BestApproximation.OnAtoms.",
                nameof(state)
            );
        }
    }

    /// <summary>Takes the next approximation, or stops if it passes the cap on amplification.</summary>
    internal FitState Advance(Problem problem, Measurement next, double parameter, string method) =>
        next.Amplification > problem.MaxAmplification
            ? Stop(FitStatus.AmplificationLimit)
            : Record(problem, next, parameter, method);

    /// <summary>Takes the next approximation if it is better, and else its atom alone.</summary>
    internal FitState AdvanceOrIdle(Problem problem, Measurement? next, double parameter, string method) =>
        next?.Error < Error
            ? Advance(problem, next, parameter, method)
            : Idle(
                problem,
                parameter,
                method,
                next?.OptimalityGap > 0 ? Math.Max(0, Error - next.Error + next.OptimalityGap) : 0
            );

    /// <summary>Takes the atom with a zero coefficient, so that the error cannot rise.</summary>
    internal FitState Idle(Problem problem, double parameter, string method, double optimalityGap = 0) =>
        Record(
            problem,
            Measurement with
            {
                Expansion = Expansion.WithIdleAtom(parameter),
                OptimalityGap = optimalityGap,
            },
            parameter,
            method
        );

    internal bool IsNearRounding => Measurement.IsNearRounding;

    internal FitState Stall() => Stop(IsNearRounding ? FitStatus.RoundingLevel : FitStatus.NoProgress);

    internal FitState Stop(FitStatus status) => this with { Status = status };

    internal FitState Record(Problem problem, Measurement next, double parameter, string method)
    {
        var state = new FitState(
            problem,
            next,
            [.. Steps.Span, new FitStep(next.Expansion.Terms, parameter, next.Error)]
        )
        {
            LastMethod = method,
        };

        // Where this error alternates once more than it must, it bounds the next degree too.
        return Measurement.BoundFor(problem, state.Terms) is { } inherited && !(inherited <= state.LowerBound)
            ? state with
            {
                LowerBound = inherited,
            }
            : state;
    }

    // A step may keep the state's error, so that must be this problem's. An equal problem made anew is as good.
    private bool BelongsTo(Problem problem) =>
        ReferenceEquals(problem, origin.Problem)
        || (
            Expansion.Dictionary == problem.Dictionary
            && (problem.HasConstant || Expansion.Constant == 0)
            && problem.Allows(Expansion)
            && Measurement.Of(problem, Expansion).Error == Error
        );

    /// <summary>Holds the problem without making it part of the state's value.</summary>
    private readonly record struct Origin(Problem Problem)
    {
        public bool Equals(Origin other) => true;

        public override int GetHashCode() => 0;
    }
}
