using RationalPure.Core.Numerics;

namespace RationalPure.Core.Refinement;

/// <summary>
/// The linear model of one Gauss–Newton step, solved with damping and within the gaps and bounds of the pole space.
/// </summary>
/// <param name="space">The gaps and bounds.</param>
/// <param name="positions">Where the step starts.</param>
/// <param name="model">The triangular Jacobian with the residual as its last column. It is disposed with this.</param>
internal readonly struct StepModel(AtomSpace space, double[] positions, Scratch model) : IDisposable
{
    /// <summary>
    /// Writes the move that minimises ‖residual − J·move‖² + ‖damping·move‖² and which poles it leaves untied; returns
    /// the residual that it promises.
    /// </summary>
    public double Solve(double damping, bool keepApart, Span<double> move, Span<bool> isFree)
    {
        int count = positions.Length;

        // Tie j holds pole j at the gap above pole j − 1; the first and the last hold the outer poles on the bounds.
        Span<bool> ties = stackalloc bool[count + 1];
        using var damped = Damped(damping);
        do
        {
            SolveTied(damped, ties, move);
        } while (keepApart && TieFirstCollisions(ties, move));

        Span<double> residual = stackalloc double[count + 1];
        model.Column(count).CopyTo(residual);
        for (int j = 0; j < count; j++)
        {
            Simd.AddScaled(-move[j], model.Column(j), residual);
            isFree[j] = !ties[j] && !ties[j + 1];
        }

        return Simd.Norm(residual);
    }

    public void Dispose() => model.Dispose();

    /// <summary>The QR factors of the model with its damping, which every choice of ties shares.</summary>
    private Scratch Damped(double damping)
    {
        // With the two kinds of row alternating, each column ends in zeros that the factorisation skips.
        int count = positions.Length;
        var damped = new Scratch(Householder.PaddedRows(2 * count), count + 1);
        for (int j = 0; j < count; j++)
        {
            Span<double> column = damped.Column(j),
                source = model.Column(j);
            for (int i = 0; i <= j; i++)
            {
                column[2 * i] = source[i];
            }

            (column[2 * j + 1], damped[2 * j, count]) = (damping, model[j, count]);
        }

        Householder.Factor(damped, stackalloc double[count + 1], count + 1);
        return damped;
    }

    private double Slack(int tie) =>
        tie == 0 ? positions[0] - space.Bounds.Lower
        : tie == positions.Length ? space.Bounds.Upper - positions[^1]
        : positions[tie] - positions[tie - 1] - space.Gap;

    /// <summary>Ties the constraints that the move meets first. False if it breaks none.</summary>
    private bool TieFirstCollisions(Span<bool> ties, Span<double> move)
    {
        const double Simultaneous = 1e-6;
        Span<double> times = stackalloc double[ties.Length];
        double first = 1;
        for (int tie = 0; tie < ties.Length; tie++)
        {
            double closing = (tie > 0 ? move[tie - 1] : 0) - (tie < move.Length ? move[tie] : 0);
            times[tie] = !ties[tie] && closing > 0 ? Math.Max(Slack(tie), 0) / closing : 1;
            first = Math.Min(first, times[tie]);
        }

        for (int tie = 0; tie < ties.Length; tie++)
        {
            ties[tie] |= times[tie] < 1 && times[tie] <= first + Simultaneous;
        }

        return first < 1;
    }

    private void SolveTied(Scratch damped, ReadOnlySpan<bool> ties, Span<double> move)
    {
        int count = positions.Length,
            free = 0;
        Span<int> groups = stackalloc int[count];
        for (int first = 0, end = 1; first < count; first = end++)
        {
            move[first] = first == 0 && ties[0] ? -Slack(0) : 0;
            for (; end < count && ties[end]; end++)
            {
                move[end] = move[end - 1] - Slack(end);
            }

            bool atTop = end == count && ties[count];
            double lift = atTop ? Slack(count) - move[count - 1] : 0;
            for (int j = first; j < end; j++)
            {
                move[j] += lift;
            }

            groups[first..end].Fill(atTop || (first == 0 && ties[0]) ? -1 : free++);
        }

        using var system = new Scratch(Householder.PaddedRows(count), free + 1);
        damped.Column(count)[..count].CopyTo(system.Column(free));
        for (int j = 0; j < count; j++)
        {
            var column = damped.Column(j)[..(j + 1)];
            if (move[j] != 0)
            {
                Simd.AddScaled(-move[j], column, system.Column(free));
            }

            if (groups[j] >= 0)
            {
                Simd.AddScaled(1, column, system.Column(groups[j]));
            }
        }

        // Without ties the system is triangular already.
        if (free < count)
        {
            Householder.Factor(system, stackalloc double[free + 1], free + 1);
        }

        var shifts = system.Column(free)[..free];
        Householder.SolveUpper(system, shifts);
        for (int j = 0; j < count; j++)
        {
            move[j] += groups[j] < 0 ? 0 : shifts[groups[j]];
        }
    }
}
