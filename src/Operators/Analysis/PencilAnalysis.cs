using System.Diagnostics;
using RationalPure.Core;
using RationalPure.Core.Numerics;
using RationalPure.Operators.Multigrid;
using RationalPure.Operators.Shifted;

namespace RationalPure.Operators.Analysis;

/// <summary>
/// All that is found out about a matrix, for any function of it. Each dear part is made when it is first asked for and
/// then shared, and none depends on the order of asking. Safe to use from several threads.
/// </summary>
internal sealed class PencilAnalysis
{
    private readonly Lock gate = new();
    private readonly Dictionary<ReadingKind, MatrixReading> readings = [];
    private readonly Dictionary<bool, Spectrum> estimates = [];
    private readonly Dictionary<Spectrum, Spectrum> tightened = [];
    private readonly Dictionary<(Pencil, ZeroLevel?), DenseSpectrum> decompositions = [];

    /// <exception cref="ArgumentException">The sizes disagree, or an operator is plainly unfit.</exception>
    public PencilAnalysis(SymmetricOperator matrix, AnalysisSettings settings, SolveMonitor monitor)
    {
        Settings = settings;
        Whole = Pencil.Of(matrix, settings.Mass);
        FixedRows = settings.IsForReadyFit || settings.NullVectors.Count > 0 ? null : FixedRows.Find(Whole);
        Free = Whole;
        if (FixedRows is { Free: var rows })
        {
            var mass = settings.Mass?.ToCsr().Select(rows, monitor.Cancellation);
            Free = Pencil.Of(matrix.ToCsr().Select(rows, monitor.Cancellation), mass);
        }

        AsStored = new(ReadingKind.AsStored, Free, settings);
        readings[ReadingKind.AsStored] = AsStored;
    }

    public AnalysisSettings Settings { get; }

    /// <summary>The caller's pencil.</summary>
    public Pencil Whole { get; }

    /// <summary>The rows that are left out of <see cref="Free"/>, if any.</summary>
    public FixedRows? FixedRows { get; }

    public Pencil Free { get; }

    /// <summary>What to tell the user of any result.</summary>
    public IEnumerable<string> Notes =>
        from pair in new[] { (Name: "matrix", Operator: Whole.Matrix), (Name: "mass matrix", Whole.Mass.Operator) }
        let stored = pair.Operator as CsrMatrix
        where stored is { IsSymmetrised: true }
        select $"the {pair.Name} is symmetric only within its {stored.Precision}, so the mean of its triangles was taken";

    /// <summary>Gershgorin's interval, if it shows that no eigenvalue is negative.</summary>
    public Interval? DominantBounds =>
        Free is { Mass.IsDiagonal: true, GershgorinBounds: { Upper: > 0 } bounds }
        && bounds.Lower >= -4 * Simd.Epsilon * bounds.Upper
            ? bounds
            : null;

    private MatrixReading AsStored { get; }

    private StoredPrecision Precision => (Whole.Matrix as CsrMatrix)?.Precision ?? StoredPrecision.Full;

    /// <summary>An outline that is too short, from the diagonal of a stored matrix; null if that shows it indefinite.</summary>
    public Spectrum? Diagonal()
    {
        double[] ratios = [.. ZeroLevel.DiagonalRatios(Free)];
        var seen = new Interval(ratios.Min(), ratios.Max());
        return seen is { Lower: >= 0, Upper: > 0 }
            ? new(AsStored, Free, seen, new(0, seen.Upper)) { Evidence = Evidence.Entries }
            : null;
    }

    /// <summary>An enclosure for a polynomial, from the entries or from a few products. Null if those show it indefinite.</summary>
    public Spectrum? Outline(SolveMonitor monitor)
    {
        lock (gate)
        {
            if (DominantBounds is { } bounds)
            {
                var top = SpectrumTop.FromEntries(Free, monitor);
                var enclosure = new Interval(Math.Clamp(bounds.Lower, 0, top.Bound / 2), top.Bound);
                return new(AsStored, Free, new(top.Seen, top.Seen), enclosure) { Evidence = Evidence.Entries };
            }

            var ends = AsStored.Lanczos(LanczosEnds.UsualSlack, monitor);
            double bound = AsStored.Top(LanczosEnds.UsualSlack, monitor).Bound;
            return ends.ShowsIndefinite
                ? null
                : new(AsStored, Free, ends.Seen, new(0, bound)) { Evidence = Evidence.Products };
        }
    }

    /// <summary>An enclosure that takes the caller's word for its lower end, for multi-shift CG to confirm.</summary>
    public Spectrum Trusting(double lower, SolveMonitor monitor)
    {
        lock (gate)
        {
            var top = AsStored.Top(monitor);
            return new(AsStored, Free, new(top.Seen, top.Seen), new(Math.Min(lower, top.Bound / 2), top.Bound))
            {
                Evidence = Evidence.Claim,
                Finder = new MultiShiftSolver(),
            };
        }
    }

    /// <summary>The spectrum of the first reading of the matrix that has no negative eigenvalue.</summary>
    /// <param name="findsNullSpace">Whether to look for null vectors other than constants.</param>
    /// <param name="monitor">When to give up.</param>
    /// <exception cref="ArgumentException">The matrix is indefinite, and that is not allowed.</exception>
    public Spectrum Estimate(bool findsNullSpace, SolveMonitor monitor)
    {
        lock (gate)
        {
            if (!estimates.TryGetValue(findsNullSpace, out var spectrum))
            {
                spectrum = EstimateFirstReading(findsNullSpace, monitor);
                estimates[findsNullSpace] = spectrum;
            }

            return spectrum;
        }
    }

    /// <summary>The same spectrum with a lower end that is within a few percent.</summary>
    public Spectrum WithTightLowerEnd(Spectrum spectrum, SolveMonitor monitor)
    {
        if (spectrum.Evidence != Evidence.Estimate || spectrum.Enclosure.Lower == 0 || spectrum.Pencil.IsAllNull)
        {
            return spectrum;
        }

        lock (gate)
        {
            if (!tightened.TryGetValue(spectrum, out var tight))
            {
                tight = SpectrumEstimate.WithTightLowerEnd(spectrum, monitor);
                tightened[spectrum] = tight;
            }

            return tight;
        }
    }

    /// <summary>The same spectrum with an upper end from a Lanczos run with this slack.</summary>
    public Spectrum WithUpperEnd(Spectrum spectrum, double slack, SolveMonitor monitor)
    {
        // A narrower interval would magnify the rounding of a series' variable.
        const double LeastRatio = 1.02;
        lock (gate)
        {
            var top = spectrum.Reading.Top(slack, monitor);
            return spectrum with
            {
                Seen = spectrum.Seen with { Upper = Math.Max(spectrum.Seen.Upper, top.Seen) },
                Enclosure = new(Math.Min(spectrum.Enclosure.Lower, top.Bound / LeastRatio), top.Bound),
                IsSettled = spectrum.IsSettled && top.IsSettled,
            };
        }
    }

    public LanePool Multigrid(Spectrum spectrum, SolveMonitor monitor)
    {
        lock (gate)
        {
            return spectrum.Reading.Choice.Multigrid(monitor);
        }
    }

    public DenseSpectrum Decomposition(Spectrum spectrum, SolveMonitor monitor)
    {
        var pencil = spectrum.Reading.Shift > 0 ? spectrum.Reading.Unshifted : spectrum.Pencil;
        lock (gate)
        {
            if (!decompositions.TryGetValue((pencil, spectrum.FurtherZeros), out var dense))
            {
                dense = DenseSpectrum.Of(pencil, spectrum.FurtherZeros, monitor.Begin("decomposing"));
                decompositions[(pencil, spectrum.FurtherZeros)] = dense;
            }

            return dense;
        }
    }

    private Spectrum EstimateFirstReading(bool findsNullSpace, SolveMonitor monitor)
    {
        ArgumentException? firstFault = null;
        foreach (var kind in ReadingsInOrder())
        {
            try
            {
                var estimate = new SpectrumEstimate(
                    Reading(kind, monitor),
                    Settings.NullVectors,
                    () => Precision,
                    monitor
                );
                if (estimate.Run(findsNullSpace) is { } spectrum)
                {
                    return spectrum.Reading.Shift > 0 ? WithShiftedZeros(spectrum, findsNullSpace) : spectrum;
                }
            }
            catch (ArgumentException fault) when (PencilChecks.IsIndefinite(fault))
            {
                firstFault ??= fault;
            }
        }

        throw (Exception?)firstFault ?? new UnreachableException("The stored reading is either taken or indefinite.");
    }

    private IEnumerable<ReadingKind> ReadingsInOrder()
    {
        // A caller who speaks of a null space says that the matrix is singular, so its digits are doubted first.
        yield return Settings.MentionsNullSpace ? ReadingKind.Singular : ReadingKind.AsStored;
        yield return Settings.MentionsNullSpace ? ReadingKind.AsStored : ReadingKind.Singular;
        if (Settings.IsForReadyFit)
        {
            yield break;
        }

        yield return ReadingKind.Lifted;
        if (Settings.AllowsIndefinite)
        {
            yield return ReadingKind.Indefinite;
        }
    }

    /// <summary>A shift moves the eigenvalues 0 into the spectrum, where only a dense decomposition can tell them.</summary>
    private Spectrum WithShiftedZeros(Spectrum spectrum, bool findsNullSpace)
    {
        double top = Math.Max(spectrum.Enclosure.Upper, spectrum.Reading.Shift);
        if (spectrum.Reading.Kind == ReadingKind.Indefinite)
        {
            return spectrum with { FurtherZeros = findsNullSpace ? new(Free, top, StoredPrecision.Full) : null };
        }

        return spectrum with
        {
            Blur = spectrum.Reading.Shift,
            FurtherZeros = findsNullSpace ? new(Free, top, Precision) : null,
            Notes = [$"the matrix is indefinite only within its {Precision}, so it was taken as semidefinite"],
        };
    }

    private MatrixReading Reading(ReadingKind kind, SolveMonitor monitor)
    {
        if (!readings.TryGetValue(kind, out var reading))
        {
            reading =
                kind == ReadingKind.Singular
                    ? new(kind, Free, Settings, Precision)
                    : new(kind, Free, Settings, shift: ShiftOf(kind, monitor));
            readings[kind] = reading;
        }

        return reading;
    }

    private double ShiftOf(ReadingKind kind, SolveMonitor monitor)
    {
        double level = new ZeroLevel(Free, AsStored.Top(monitor).Bound, Precision).Greatest;
        return kind == ReadingKind.Lifted
            ? 2 * level
            : Math.Max(2 * level, -AsStored.Lanczos(LanczosEnds.UsualSlack, monitor).Bottom);
    }
}
