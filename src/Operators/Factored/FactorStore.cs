using RationalPure.Operators.Direct;
using RationalPure.Operators.Shifted;

namespace RationalPure.Operators.Factored;

/// <summary>The factors of some shifts, each made when it is first needed. Safe to use from several threads.</summary>
/// <param name="pattern">Their pattern.</param>
/// <param name="safeShift">What a shift is raised to where rounding stops its factorisation.</param>
/// <param name="known">A factor that has been made already, if any.</param>
internal sealed class FactorStore(CholeskyPattern pattern, double safeShift, CholeskyFactor? known = null)
{
    private readonly Lock gate = new();
    private readonly Dictionary<double, CholeskyFactor> kept = known is null ? [] : new() { [known.Shift] = known };
    private readonly HashSet<double> usedBefore = [];

    // The last factor that was not kept, whose memory the next takes over.
    private (double Shift, CholeskyFactor Factor)? passing;

    /// <summary>A factor that is kept.</summary>
    /// <exception cref="ArgumentException">The matrix is indefinite.</exception>
    public CholeskyFactor Keep(double shift, SolveMonitor monitor)
    {
        lock (gate)
        {
            if (!kept.TryGetValue(shift, out var factor))
            {
                factor = Make(shift, monitor);
                kept[shift] = factor;
            }

            return factor;
        }
    }

    /// <summary>
    /// Lends a factor. Fresh memory can cost as much as a factorisation, and most factors are used once, so one is kept only
    /// when it has to be made a second time, and there is room.
    /// </summary>
    /// <exception cref="ArgumentException">The matrix is indefinite.</exception>
    public void Use(double shift, Action<CholeskyFactor> work, SolveMonitor monitor)
    {
        CholeskyFactor factor;
        lock (gate)
        {
            bool keeps =
                kept.ContainsKey(shift)
                || (passing?.Shift != shift && !usedBefore.Add(shift) && pattern.Costs.Room(2) == 2);
            if (!keeps)
            {
                passing = (shift, Make(shift, monitor));
                work(passing.Value.Factor);
                return;
            }

            factor = Keep(shift, monitor);
        }

        work(factor);
    }

    private CholeskyFactor Make(double shift, SolveMonitor monitor)
    {
        var last = passing;
        passing = null;
        if (last?.Shift == shift)
        {
            return last.Value.Factor;
        }

        var memory = last?.Factor.Entries ?? pattern.NewEntries();
        var factor = Factorisation.Run(pattern, new(shift), memory, monitor);
        factor ??= shift < safeShift ? Factorisation.Run(pattern, new(safeShift), memory, monitor) : null;
        return factor ?? throw PencilChecks.Indefinite("its Cholesky factorisation fails");
    }
}
