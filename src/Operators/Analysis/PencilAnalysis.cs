using System.Diagnostics;
using RationalPure.Core;
using RationalPure.Core.Planning;
using RationalPure.Operators.Pencils;
using RationalPure.Operators.Spectra;

namespace RationalPure.Operators.Analysis;

/// <summary>
/// The first step, which measures a matrix for any function of it. Each costly part is made when it is first asked for and
/// then shared, and none depends on the order of asking. Safe to use from several threads.
/// </summary>
internal sealed class PencilAnalysis
{
    private readonly AnalysisSettings settings;
    private readonly Interpretation asStored;
    private readonly Memo<InterpretationKind, Interpretation> interpretations = new();
    private readonly Memo<double, Spectrum?> byFactors = new();
    private readonly Memo<bool, Spectrum> estimates = new();
    private readonly Memo<(Pencil, Interval), LeastEigenvalue> tightLowerEnds = new();
    private readonly Memo<(Pencil, ZeroLevel?), DenseSpectrum> decompositions = new();

    /// <exception cref="ArgumentException">The sizes disagree, or an operator is plainly unfit.</exception>
    public PencilAnalysis(SymmetricOperator matrix, AnalysisSettings settings, SolveMonitor monitor)
    {
        this.settings = settings;
        Whole = Pencil.Of(matrix, settings.Mass);
        FixedRows = settings.IsTakenWhole || settings.NullVectors.Count > 0 ? null : FixedRows.Find(Whole);
        Free = Whole;
        if (FixedRows is { Free: var rows })
        {
            var mass = settings.Mass?.ToCsr().Select(rows, monitor.Cancellation);
            Free = Pencil.Of(matrix.ToCsr().Select(rows, monitor.Cancellation), mass);
        }

        Facts = settings.FactsOf(Free, FixedRows);
        asStored = new(InterpretationKind.AsStored, Free, Facts, settings);
    }

    /// <summary>The caller's pencil.</summary>
    public Pencil Whole { get; }

    /// <summary>The rows that are left out of <see cref="Free"/>, if any.</summary>
    public FixedRows? FixedRows { get; }

    public Pencil Free { get; }

    public MatrixFacts Facts { get; }

    /// <summary>What to tell the user of any result.</summary>
    public IEnumerable<string> Notes =>
        from pair in new[] { (Name: "matrix", Operator: Whole.Matrix), (Name: "mass matrix", Whole.Mass.Operator) }
        let stored = pair.Operator as CsrMatrix
        where stored is { IsSymmetrised: true }
        select $"the {pair.Name} is symmetric only within its {stored.Precision}, so the mean of its triangles was taken";

    private StoredPrecision Precision => (Whole.Matrix as CsrMatrix)?.Precision ?? StoredPrecision.Full;

    public KnownEigenspace EigenspaceOf(Spectrum spectrum) => new(Whole, FixedRows, spectrum.Pencil);

    /// <summary>Null if the shortcut does not serve this matrix.</summary>
    public Spectrum? Measure(Shortcut shortcut, SolveMonitor monitor)
    {
        var measurement = new ShortcutMeasurement(asStored, Facts, settings, monitor);
        return shortcut is Shortcut.OneFactor { Shift: var shift }
            ? byFactors.Get(shift, () => measurement.Of(shortcut))
            : measurement.Of(shortcut);
    }

    /// <summary>The spectrum of the first interpretation of the matrix that has no negative eigenvalue.</summary>
    /// <param name="findsNullSpace">Whether to look for null vectors other than constants.</param>
    /// <param name="monitor">When to give up.</param>
    /// <exception cref="ArgumentException">The matrix is indefinite, and that is not allowed.</exception>
    public Spectrum Estimate(bool findsNullSpace, SolveMonitor monitor) =>
        estimates.Get(findsNullSpace, () => EstimateFirstInterpretation(findsNullSpace, monitor));

    public Spectrum Refine(Spectrum spectrum, SpectrumRefinement refinement, SolveMonitor monitor)
    {
        if (refinement == SpectrumRefinement.NullSpace)
        {
            return Estimate(findsNullSpace: true, monitor);
        }

        var bounds = refinement switch
        {
            SpectrumRefinement.UpperEnd => WithUpperEnd(spectrum, LanczosEnds.UsualSlack, monitor),
            SpectrumRefinement.TightUpperEnd => WithUpperEnd(spectrum, LanczosEnds.TightSlack, monitor),
            _ => WithTightLowerEnd(spectrum, monitor),
        };
        return spectrum with { Bounds = bounds with { Refinements = bounds.Refinements.Add(refinement) } };
    }

    public DenseSpectrum Decomposition(Spectrum spectrum, SolveMonitor monitor)
    {
        var pencil = spectrum.Bounds.Lift > 0 ? spectrum.Interpretation.Unlifted : spectrum.Pencil;
        var zeros = spectrum.FurtherZeros;
        return decompositions.Get((pencil, zeros), () => DenseSpectrum.Of(pencil, zeros, monitor.Begin("decomposing")));
    }

    private static SpectrumBounds WithUpperEnd(Spectrum spectrum, double slack, SolveMonitor monitor)
    {
        // A narrower interval would magnify the rounding of a series' variable.
        const double LeastRatio = 1.02;
        var bounds = spectrum.Bounds;
        var top = spectrum.Interpretation.Top(slack, monitor);
        return bounds with
        {
            Seen = bounds.Seen with { Upper = Math.Max(bounds.Seen.Upper, top.Seen) },
            Enclosure = new(Math.Min(bounds.Enclosure.Lower, top.Bound / LeastRatio), top.Bound),
            IsSettled = bounds.IsSettled && top.IsSettled,
        };
    }

    private SpectrumBounds WithTightLowerEnd(Spectrum spectrum, SolveMonitor monitor)
    {
        var (_, pencil, bounds) = spectrum;
        var (lower, upper) = bounds.Enclosure;
        if (bounds.Evidence != Evidence.Estimate || lower == 0 || pencil.IsAllNull)
        {
            return bounds;
        }

        var search = new EigenvalueSearch(new(pencil, upper), EigenvalueSearch.TightMargin);
        var least = tightLowerEnds.Get((pencil, bounds.Enclosure), () =>
            spectrum.Solvers.FindLeast(pencil, search, spectrum.Finder, monitor).Least
        );
        double bound = Math.Min(least.Bound, upper / search.Margin);
        return least.IsSettled && bound > lower
            ? bounds with
            {
                Seen = bounds.Seen with { Lower = Math.Min(bounds.Seen.Lower, least.Seen) },
                Enclosure = new(bound, upper),
            }
            : bounds;
    }

    private Spectrum EstimateFirstInterpretation(bool findsNullSpace, SolveMonitor monitor)
    {
        ArgumentException? firstFault = null;
        foreach (var kind in InterpretationsInOrder())
        {
            try
            {
                var estimate = new SpectrumEstimate(
                    Interpret(kind, monitor),
                    settings.NullVectors,
                    () => Precision,
                    monitor
                );
                if (estimate.Run(findsNullSpace) is { } spectrum)
                {
                    return spectrum;
                }
            }
            catch (ArgumentException fault) when (PencilChecks.IsIndefinite(fault))
            {
                firstFault ??= fault;
            }
        }

        throw (Exception?)firstFault ?? new UnreachableException("The stored matrix is either taken or indefinite.");
    }

    private IEnumerable<InterpretationKind> InterpretationsInOrder()
    {
        // A caller who speaks of a null space says that the matrix is singular, so its digits are doubted first.
        yield return settings.MentionsNullSpace ? InterpretationKind.Singular : InterpretationKind.AsStored;
        yield return settings.MentionsNullSpace ? InterpretationKind.AsStored : InterpretationKind.Singular;
        if (settings.IsTakenWhole)
        {
            yield break;
        }

        yield return InterpretationKind.Semidefinite;
        if (settings.AllowsIndefinite)
        {
            yield return InterpretationKind.Indefinite;
        }
    }

    private Interpretation Interpret(InterpretationKind kind, SolveMonitor monitor) =>
        interpretations.Get(kind, () => kind switch
            {
                InterpretationKind.AsStored => asStored,
                InterpretationKind.Singular => new(kind, Free, Facts, settings, Precision),
                _ => new(kind, Free, Facts, settings, lift: LiftOf(kind, monitor)),
            });

    private double LiftOf(InterpretationKind kind, SolveMonitor monitor)
    {
        double level = new ZeroLevel(Free, asStored.Top(monitor).Bound, Precision).Greatest;
        return kind == InterpretationKind.Semidefinite
            ? 2 * level
            : Math.Max(2 * level, -asStored.Lanczos(LanczosEnds.UsualSlack, monitor).Bottom);
    }
}
