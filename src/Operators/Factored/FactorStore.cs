using RationalPure.Operators.Direct;
using RationalPure.Operators.Pencils;

namespace RationalPure.Operators.Factored;

/// <summary>The factors of some shifts, each made when it is first needed. Safe to use from several threads.</summary>
/// <param name="pattern">Their pattern.</param>
/// <param name="safeShift">What a shift is raised to where rounding stops its factorisation.</param>
/// <param name="known">A factor that has been made already, if any.</param>
internal sealed class FactorStore(CholeskyPattern pattern, double safeShift, SupernodalFactor? known = null)
{
    private readonly Memo<double, SupernodalFactor> kept = new();

    // Guards the three fields below. No factor is made or used under it.
    private readonly object gate = new();
    private readonly HashSet<double> usedBefore = [];

    // Factors that are not kept take turns in one block of memory. This is the last of them, unless that is on loan.
    private Turn? idle;
    private bool isOnLoan;

    /// <summary>A factor that is kept.</summary>
    /// <exception cref="ArgumentException">The matrix is indefinite.</exception>
    public SupernodalFactor Keep(double shift, SolveMonitor monitor) =>
        known?.Shift == shift ? known : kept.Get(shift, () => Make(shift, TakeIdle(), monitor));

    /// <summary>
    /// Lends a factor. Fresh memory can cost as much as a factorisation, and most factors are used once. So one is kept only
    /// if there is room, and it has to be made a second time or another thread has the shared block.
    /// </summary>
    /// <exception cref="ArgumentException">The matrix is indefinite.</exception>
    public Loan Lend(double shift, SolveMonitor monitor)
    {
        if (known?.Shift == shift || kept.Has(shift) || !BeginsTurn(shift))
        {
            return new(Keep(shift, monitor), shift, Lender: null);
        }

        try
        {
            return new(Make(shift, TakeIdle(), monitor), shift, this);
        }
        catch
        {
            EndTurn(null);
            throw;
        }
    }

    /// <summary>False if the factor is to be kept instead. It waits for its turn only if there is no room for that.</summary>
    private bool BeginsTurn(double shift)
    {
        lock (gate)
        {
            bool isMadeAgain = !usedBefore.Add(shift) && idle?.Shift != shift;
            if ((isMadeAgain || isOnLoan) && pattern.HasRoomFor(2))
            {
                return false;
            }

            while (isOnLoan)
            {
                Monitor.Wait(gate);
            }

            isOnLoan = true;
            return true;
        }
    }

    private void EndTurn(Turn? last)
    {
        lock (gate)
        {
            idle = last;
            isOnLoan = false;
            Monitor.Pulse(gate);
        }
    }

    private Turn? TakeIdle()
    {
        lock (gate)
        {
            var last = idle;
            idle = null;
            return last;
        }
    }

    private SupernodalFactor Make(double shift, Turn? last, SolveMonitor monitor)
    {
        if (last?.Shift == shift)
        {
            return last.Factor;
        }

        var memory = last?.Factor.Entries ?? pattern.NewEntries();
        var factor = Factorisation.Run(pattern, new(shift), memory, monitor);
        factor ??= shift < safeShift ? Factorisation.Run(pattern, new(safeShift), memory, monitor) : null;
        return factor ?? throw PencilChecks.Indefinite("its Cholesky factorisation fails");
    }

    /// <summary>A factor for this shift, which no other thread overwrites until the loan is disposed of.</summary>
    public readonly record struct Loan(SupernodalFactor Factor, double Shift, FactorStore? Lender) : IDisposable
    {
        public void Dispose() => Lender?.EndTurn(new(Shift, Factor));
    }

    private sealed record Turn(double Shift, SupernodalFactor Factor);
}
