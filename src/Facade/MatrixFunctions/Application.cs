using RationalPure.Operators;
using RationalPure.Operators.Shifted;
using RationalPure.Operators.Sums;

namespace RationalPure;

/// <summary>One application of some functions to some vectors: it tries routes until each result is good enough.</summary>
internal sealed class Application(
    Func<double, double>[] functions,
    Operand[] vectors,
    Pencil whole,
    Planning planning,
    double tolerance,
    bool isRelative,
    Watch watch
)
{
    // A result that proves shorter than was assumed is computed again, with the budget that its length allows.
    private const int MostTries = 3;

    public Effort Effort { get; } = new();

    /// <summary>The best so far for each function, then for each vector.</summary>
    public Attempt?[][] Best { get; } = [.. functions.Select(_ => new Attempt?[vectors.Length])];

    public bool IsDone => Best.All(own => own.All(attempt => attempt?.Error <= tolerance));

    /// <summary>Tries the plan's routes in turn, or with <paramref name="firstOnly"/> as few as give every result.</summary>
    public void Follow(Plan plan, bool firstOnly)
    {
        var parts = Array.ConvertAll(vectors, b => new SplitVector(b, whole, plan, planning.FixedRows, watch));
        foreach (
            var leg in plan.Routes.Legs(
                (some, goal) => some.Any(f => Best[f].Any(attempt => IsOpen(attempt, goal))),
                watch
            )
        )
        {
            int[] open =
            [
                .. Enumerable
                    .Range(0, vectors.Length)
                    .Where(v => leg.Functions.Any(f => IsOpen(Best[f][v], leg.Tolerance))),
            ];
            Try(plan, leg, open, Array.ConvertAll(open, v => parts[v]));
        }

        bool IsOpen(Attempt? attempt, double goal) =>
            attempt is null
            || !(
                attempt.Error <= goal
                || Effort.HitLimit
                || (attempt.Plan == plan && (firstOnly || attempt.IsBelowRounding(goal)))
            );
    }

    private void Try(Plan plan, Leg leg, int[] open, SplitVector[] parts)
    {
        double goal = leg.Tolerance;
        double?[][] sizes =
        [
            .. leg.Functions.Select(_ => Array.ConvertAll(open, v => isRelative ? (double?)null : vectors[v].Norm)),
        ];
        for (int tries = 0, retries = 1; tries < MostTries && retries > 0 && (tries == 0 || !Effort.HitLimit); tries++)
        {
            var outcomes = leg.Route.Apply(
                Array.ConvertAll(parts, part => part.Rest),
                new(goal, (f, v) => sizes[f][v] / parts[v].Rest.Unit),
                Effort,
                watch.Begin("solving")
            );
            retries = 0;
            foreach (var (i, f) in leg.Functions.Index())
            {
                double greatest = plan.Routes.Functions[f].Greatest;
                foreach (var (k, v) in open.Index())
                {
                    var outcome = parts[k].Join(outcomes[i][k], functions[f], () => planning.AtZero(f), greatest);
                    var attempt = new Attempt(
                        outcome,
                        whole.Norm(outcome.Vector),
                        isRelative ? null : vectors[v].Norm,
                        parts[k].Reach(greatest, functions[f], () => planning.AtZero(f)),
                        leg.Route.Name,
                        plan
                    );

                    Best[f][v] =
                        Best[f][v] is { } before && before.Rank.CompareTo(attempt.Rank) <= 0 ? before : attempt;
                    double? smaller = isRelative && !(attempt.Error <= goal) ? attempt.SmallerSize : null;
                    (sizes[i][k], retries) = (smaller ?? outcome.AssumedSize, retries + (smaller is null ? 0 : 1));
                }
            }
        }
    }
}
