using RationalPure.Operators.Pencils;

namespace RationalPure.Operators.Spectra;

/// <summary>The vector with the least Rayleigh quotient so far, and the inverse iteration that lowers it.</summary>
internal sealed class EigenvectorGuess
{
    // Within this factor of the zero level, rounding in the products can make any proof fail.
    private const double NearZero = 64;

    private readonly Pencil pencil;
    private readonly IEigenvalueTester tester;
    private readonly EigenvalueSearch search;
    private readonly double tooLow;
    private readonly SolveMonitor monitor;

    // The steps of the next inversion. They double, since a solver's needs are not known.
    private int steps = 1;

    /// <param name="pencil">The pencil.</param>
    /// <param name="tester">Its solver's iterations.</param>
    /// <param name="search">What counts as 0, and how close the guess must be.</param>
    /// <param name="tooLow">Below this quotient the solver is a poor fit.</param>
    /// <param name="monitor">When to give up.</param>
    public EigenvectorGuess(
        Pencil pencil,
        IEigenvalueTester tester,
        EigenvalueSearch search,
        double tooLow,
        SolveMonitor monitor
    )
    {
        this.pencil = pencil;
        this.tester = tester;
        this.search = search;
        this.tooLow = tooLow;
        this.monitor = monitor;

        // The lowest mode is mostly near the constant. If that is null, only a random start can show what lies below it.
        Vector = pencil.Space.Rent();
        Array.Fill(Vector, 1);
        if (pencil.NullSpace.IsEmpty)
        {
            Measure(Vector);
        }

        if (!pencil.NullSpace.IsEmpty || IsZero)
        {
            Quotient = double.PositiveInfinity;
            Consider(pencil.Space.Random((ulong)pencil.NullSpace.Modes.Count + 1));
        }

        if (!IsZero && !IsTooLow)
        {
            Invert();
        }
    }

    public double[] Vector { get; private set; }

    public double Quotient { get; private set; } = double.PositiveInfinity;

    /// <summary>The zero level of <see cref="Vector"/>, or 0 while its quotient is far above any.</summary>
    public double Level { get; private set; }

    public bool IsZero => Quotient <= Level;

    public bool IsNearZero => Quotient <= NearZero * Level;

    public bool IsTooLow => Quotient < tooLow;

    /// <summary>Tries to prove that no eigenvalue lies below the bound, and takes the vector that refutes it.</summary>
    public Verdict Test(double bound)
    {
        double[] refutation = pencil.Space.Rent();
        var verdict = tester.Test(bound, refutation, monitor);
        if (verdict != Verdict.Refuted)
        {
            pencil.Space.Return(refutation);
            return verdict;
        }

        // A refutation that is no better than the guess was the solver's own rounding.
        double halfway = Math.Sqrt(bound) * Math.Sqrt(Quotient);
        Consider(refutation);
        return Quotient < halfway ? Verdict.Refuted : Verdict.Undecided;
    }

    /// <summary>Inverts until the quotient has settled to well within the margin, or the solver's iteration limit is reached.</summary>
    public void Descend()
    {
        double settled = Math.Pow(search.Margin, -0.25);
        double before = double.PositiveInfinity;
        long stepsLeft = Math.Min(tester.IterationLimit, monitor.MaxIterations);
        while (Quotient < settled * before && stepsLeft > 0 && !IsZero && !IsTooLow)
        {
            before = Quotient;
            steps = (int)Math.Min(2L * steps, Math.Min(tester.IterationLimit, monitor.MaxIterations));
            stepsLeft -= Invert();
        }
    }

    private int Invert()
    {
        double[] vector = pencil.Mass.RentProduct(Vector) ?? pencil.Space.RentCopy(Vector);
        pencil.NullSpace.RemoveFromLoad(vector);
        pencil.Space.Normalise(vector);
        int taken = tester.Invert(vector, reduction: (search.Margin - 1) / 10, monitor.AtMost(steps));
        Consider(vector);
        return taken;
    }

    /// <summary>Takes over the vector, and keeps it if its quotient is lower.</summary>
    private void Consider(double[] vector)
    {
        pencil.NullSpace.RemoveWholly(vector, isLoad: false);
        pencil.Space.Normalise(vector);
        if (Measure(vector))
        {
            (Vector, vector) = (vector, Vector);
        }

        pencil.Space.Return(vector);
    }

    /// <exception cref="ArgumentException">The quotient is below 0 by more than rounding.</exception>
    private bool Measure(double[] vector)
    {
        double quotient = pencil.RayleighQuotient(vector);
        double level = 0;
        if (quotient < NearZero * search.Zero.Greatest)
        {
            quotient = pencil.CarefulRayleighQuotient(vector);
            level = search.Zero.Of(vector);
        }

        if (quotient < -level)
        {
            throw PencilChecks.NegativeEigenvalue(quotient);
        }

        if (!(quotient < Quotient))
        {
            return false;
        }

        Quotient = quotient;
        Level = level;
        return true;
    }
}
