using RationalPure.Core;
using RationalPure.Operators.Shifted;

namespace RationalPure.Operators.Analysis;

/// <summary>One estimate of a reading's spectrum: its top, its null space, and the least eigenvalue beside that.</summary>
/// <param name="reading">The matrix.</param>
/// <param name="given">Vectors that the caller says are null.</param>
/// <param name="precision">The precision that the entries were kept in. It is asked for only if they must be doubted.</param>
/// <param name="monitor">When to give up.</param>
internal sealed class SpectrumEstimate(
    MatrixReading reading,
    IReadOnlyList<IReadOnlyList<double>> given,
    Func<StoredPrecision> precision,
    SolveMonitor monitor
)
{
    /// <summary>The most null vectors that are looked for on one connected component.</summary>
    public const int MostNullVectors = 48;

    // The guess of the least eigenvalue is crude, and a nearer bound would slow its proof.
    private const double UsualMargin = 2;
    private const double TightMargin = 1.02;

    // Eigenvalues that are zero only within the matrix's digits must lie this far below the rest, or they are just its least.
    private const double LeastGap = 30;

    // A caller who gives a null vector is believed up to this share of the greatest eigenvalue.
    private const double GivenSlack = 1e-12;

    /// <summary>The same spectrum with a lower end that is within a few percent, at several times the cost.</summary>
    public static Spectrum WithTightLowerEnd(Spectrum spectrum, SolveMonitor monitor)
    {
        var search = new EigenvalueSearch(new(spectrum.Pencil, spectrum.Enclosure.Upper), TightMargin);
        var (_, least) = spectrum.Reading.Choice.FindLeast(spectrum.Pencil, search, spectrum.Finder, monitor);
        double bound = Math.Min(least.Bound, spectrum.Enclosure.Upper / TightMargin);
        if (!least.IsSettled || bound <= spectrum.Enclosure.Lower)
        {
            return spectrum;
        }

        return spectrum with
        {
            Seen = spectrum.Seen with { Lower = Math.Min(spectrum.Seen.Lower, least.Seen) },
            Enclosure = spectrum.Enclosure with { Lower = bound },
        };
    }

    /// <param name="findsNullSpace">Whether to look for null vectors other than constants.</param>
    /// <returns>Null if the reading is singular within the matrix's digits, and the spectrum does not bear that out.</returns>
    /// <exception cref="ArgumentException">The matrix is indefinite, or a given vector is not null.</exception>
    public Spectrum? Run(bool findsNullSpace)
    {
        PencilChecks.RequirePlausibleDiagonal(reading.Plain.Matrix);
        var top = reading.Top(monitor);
        var constants = reading.Constants;
        var nullVectors = new NullVectors(constants.Pencil);
        nullVectors.AddGiven(reading.Shift > 0 ? [] : given);

        var lastBits = new ZeroLevel(constants.Pencil, top.Bound);
        var digits = new Lazy<ZeroLevel>(() => new(constants.Pencil, top.Bound, precision()));
        bool searches = findsNullSpace && !constants.AreAll && reading.Shift == 0;
        if (searches && given.Count == 0 && reading.Plain.Matrix is CsrMatrix { NullVector: { } known })
        {
            nullVectors.AddKnown(known);
        }

        bool doubtsDigits = searches && reading.Kind == ReadingKind.Singular && given.Count == 0;
        var zero = doubtsDigits ? digits.Value : lastBits;
        var (finder, least) = FindLeast(nullVectors, zero, searches);

        // The zero matrix leaves nothing to solve for, so any interval will do.
        double bound = Math.Min(least.Bound, top.Bound / UsualMargin);
        var spectrum = new Spectrum(
            reading,
            nullVectors.Pencil,
            new(Math.Min(least.Seen, top.Seen), top.Seen),
            new(bound, top.Bound)
        )
        {
            IsSettled = least.IsSettled && top.IsSettled,
            Blur = bound > 0 ? 0 : Math.Max(least.Blur, lastBits.Typical),
            Finder = finder,
            FurtherZeros =
                searches && bound == 0 ? new ZeroLevel(constants.Pencil, top.Bound, StoredPrecision.Full) : null,
            Notes = constants.HasChangedDigits
                ? [$"the matrix's rows sum to zero within its {precision()}, so they were made to exactly"]
                : [],
        };
        if (doubtsDigits && !HasGap(nullVectors, zero, bound))
        {
            return null;
        }

        return nullVectors.Count == 0 ? spectrum : WithRefined(nullVectors, spectrum, lastBits, digits.Value);
    }

    /// <summary>While the least eigenvalue is 0, its vector joins the null space if that is wanted.</summary>
    private (PencilSolver Finder, LeastEigenvalue Least) FindLeast(
        NullVectors nullVectors,
        ZeroLevel zero,
        bool searches
    )
    {
        PencilSolver? finder = null;
        while (!nullVectors.Pencil.IsAllNull)
        {
            (finder, var least) = reading.Choice.FindLeast(nullVectors.Pencil, new(zero, UsualMargin), finder, monitor);
            bool goesOn = searches && nullVectors.Count < MostNullVectors;
            if (!(goesOn && least.NullVector is { } vector && nullVectors.AddFound(vector, zero)))
            {
                return (finder, least);
            }
        }

        return (new SeparateSolver("cg", null), new(zero.Top, zero.Top));
    }

    private static bool HasGap(NullVectors nullVectors, ZeroLevel zero, double leastOther) =>
        leastOther > 0
        && nullVectors.Quotients(zero).All(own => LeastGap * Math.Abs(own.Quotient) <= UsualMargin * leastOther);

    private Spectrum WithRefined(NullVectors nullVectors, Spectrum spectrum, ZeroLevel lastBits, ZeroLevel digits)
    {
        // Beside further null vectors these cannot be refined. They then stay in, as eigenvalues that rounding blurs.
        if (spectrum.Enclosure.Lower == 0)
        {
            return spectrum with { Pencil = reading.Constants.Pencil };
        }

        double angle = nullVectors.Refine(
            spectrum.Finder!,
            spectrum.Enclosure,
            monitor.Begin("refining the null space")
        );
        double believed = given.Count > 0 ? GivenSlack * spectrum.Enclosure.Upper : 0;
        foreach (var (quotient, level) in nullVectors.Quotients(digits))
        {
            if (given.Count > 0 && Math.Abs(quotient) > Math.Max(level, believed))
            {
                throw new ArgumentException(
                    $"A vector of the given null space is not null: it has the eigenvalue {Format.Short(quotient)}."
                );
            }
        }

        const double SharpLevels = 16;
        bool isSharp = nullVectors.Quotients(lastBits).All(own => Math.Abs(own.Quotient) <= SharpLevels * own.Level);
        var modes = nullVectors.Pencil.NullSpace.Modes;
        string note =
            $"the matrix has {Format.Count(modes.Count, "null vector")} within its {precision()}, so their eigenvalues were taken as 0";
        return spectrum with
        {
            Pencil = spectrum.Pencil.Deflating(
                new(spectrum.Pencil.Space, [.. modes]) { Angle = angle, IsSharp = isSharp }
            ),
            Notes = isSharp ? spectrum.Notes : [.. spectrum.Notes, note],
        };
    }
}
