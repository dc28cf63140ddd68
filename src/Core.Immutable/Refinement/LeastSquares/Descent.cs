using RationalPure.Core.Numerics;

namespace RationalPure.Core.Refinement;

/// <summary>Pole positions and their least-squares error.</summary>
internal sealed record Trial(double[] Positions, double Cost);

/// <summary>Levenberg–Marquardt steps on a <see cref="IProjection"/>.</summary>
internal static class Descent
{
    // Beyond this the atoms have changed too much for a linear model to mean anything.
    private const double LongestMove = 1.5;
    private const int MaxDampingRises = 30;

    // Damping is relative to the model's floor: at first, a move of 1 is worth a third of that error.
    private const double FirstDamping = 0.3;
    private const double DampingAfterProgress = 0.5;
    private const double DampingAfterReversal = 3;

    // A step that promises a smaller share than this has nothing to gain.
    private const double Stagnation = 2e-3;

    // Keeps rounding in the nodes' values from moving a pole by more than a thousandth.
    private const double SettlingDamping = 1000 * Simd.Epsilon;

    /// <summary>The steps that best leave a crude start. Those in the denominator need poles with free signs.</summary>
    public static Linearisation FromAfar(AtomSpace space) =>
        space is PoleSpace && !space.Problem.HasPositiveCoefficients
            ? Linearisation.Denominator
            : Linearisation.Derivative;

    /// <summary>
    /// The best positions met in up to <paramref name="steps"/> steps. The valley is so narrow that good steps often
    /// climb its side, so none is undone.
    /// </summary>
    public static Trial Run(IProjection model, double[] start, int steps, Linearisation kind)
    {
        double[] positions = [.. start];
        Span<double> move = stackalloc double[start.Length],
            lastMove = stackalloc double[start.Length];
        Span<bool> isFree = stackalloc bool[start.Length];
        var best = new Trial(start, double.PositiveInfinity);

        double damping = FirstDamping;
        for (int step = 0; ; step++)
        {
            double cost = model.Fit(positions, step < steps ? kind : Linearisation.None);
            best = cost < best.Cost ? new Trial([.. positions], cost) : best;
            if (step == steps || !double.IsFinite(cost))
            {
                return best;
            }

            using var linear = model.Linearise(positions);
            double promised = linear.Solve(damping * model.Floor, keepApart: true, move, isFree);
            for (int rise = 0; rise < MaxDampingRises && Simd.MaxAbs(move) > LongestMove; rise++)
            {
                damping *= Math.Max(2, Math.Sqrt(Simd.MaxAbs(move) / LongestMove));
                promised = linear.Solve(damping * model.Floor, keepApart: true, move, isFree);
            }

            if (
                !double.IsFinite(promised)
                || (promised > cost * (1 - Stagnation) && cost <= best.Cost * (1 + Stagnation))
            )
            {
                return best;
            }

            damping *= Simd.Dot(move, lastMove) < 0 ? DampingAfterReversal : DampingAfterProgress;
            move.CopyTo(lastMove);
            model.Move(positions, move, isFree);
            model.Space.Confine(positions);
        }
    }

    /// <summary>Removes a tiny misfit by short moves, where the nodes' values are known to be attainable.</summary>
    public static Expansion Settle(VariableProjection model, double[] start, double negligible)
    {
        const int MaxSteps = 2;
        double[] positions = [.. start];
        Span<double> move = stackalloc double[start.Length];
        Span<bool> isFree = stackalloc bool[start.Length];
        for (int step = 0; model.Fit(positions, Linearisation.Derivative) > negligible && step < MaxSteps; step++)
        {
            using var linear = model.Linearise(positions);
            if (!double.IsFinite(linear.Solve(SettlingDamping, keepApart: false, move, isFree)))
            {
                break;
            }

            model.Move(positions, move, isFree);
            Array.Sort(positions);
        }

        return model.LastExpansion(positions);
    }
}
