using RationalPure.Operators.Shifted;

namespace RationalPure.Operators.Analysis;

/// <summary>The matrices that a caller's A can be taken for.</summary>
internal enum ReadingKind
{
    /// <summary>A as it is, but for row sums that are zero to the last bits.</summary>
    AsStored,

    /// <summary>The singular matrix that A is within its digits.</summary>
    Singular,

    /// <summary>A, which is indefinite only within its digits, shifted by as much as they allow.</summary>
    Lifted,

    /// <summary>An indefinite A, shifted past its least eigenvalue.</summary>
    Indefinite,
}

/// <summary>
/// One reading of A as a pencil with no negative eigenvalue, and the dear things that all its uses share. Each is made
/// when it is first asked for. Its owner lets one thread in at a time.
/// </summary>
internal sealed class MatrixReading
{
    private readonly Dictionary<double, LanczosEnds> lanczosRuns = [];
    private readonly AnalysisSettings settings;
    private readonly StoredPrecision? precision;
    private ConstantModes? constants;
    private SolverChoice? choice;

    /// <param name="kind">Which reading it is.</param>
    /// <param name="unshifted">The pencil of A.</param>
    /// <param name="settings">What the caller says of it.</param>
    /// <param name="precision">The precision within which it is taken as singular; null for its last bits.</param>
    /// <param name="shift">The multiple of M that is added to it.</param>
    public MatrixReading(
        ReadingKind kind,
        Pencil unshifted,
        AnalysisSettings settings,
        StoredPrecision? precision = null,
        double shift = 0
    )
    {
        Kind = kind;
        Unshifted = unshifted;
        Shift = shift;
        Plain = shift > 0 ? unshifted.With(unshifted.Matrix.Plus(shift, unshifted.Mass.Operator)) : unshifted;
        this.settings = settings;
        this.precision = precision;
    }

    public ReadingKind Kind { get; }

    public Pencil Unshifted { get; }

    /// <summary>σ: f(A) is applied as g(A + σ·M), with g(z) = f(z − σ).</summary>
    public double Shift { get; }

    /// <summary>The shifted pencil, before any null vector is looked for.</summary>
    public Pencil Plain { get; }

    /// <summary>The pencil with its null constants. Only a stored matrix has any, and its level needs no top.</summary>
    public ConstantModes Constants => constants ??= ConstantModes.Find(Plain, new(Plain, double.NaN, precision));

    public SolverChoice Choice => choice ??= new(Constants.Pencil, settings);

    public LanczosEnds Lanczos(double slack, SolveMonitor monitor)
    {
        if (!lanczosRuns.TryGetValue(slack, out var ends))
        {
            ends = LanczosEnds.Of(Balanced, slack, monitor.Begin("finding the spectrum"));
            lanczosRuns[slack] = ends;
        }

        return ends;
    }

    /// <summary>The greatest eigenvalue, as closely as is worth its cost on a matrix of this size.</summary>
    public SpectrumTop Top(SolveMonitor monitor) =>
        Plain is { IsLarge: true, IsStored: true }
            ? SpectrumTop.FromEntries(Balanced, monitor)
            : Top(LanczosEnds.UsualSlack, monitor);

    public SpectrumTop Top(double slack, SolveMonitor monitor) =>
        SpectrumTop.FromLanczos(Balanced, Lanczos(slack, monitor), monitor);

    // Only in a singular reading do the constants change the entries by enough to move the top.
    private Pencil Balanced => Kind == ReadingKind.Singular ? Constants.Pencil : Plain;
}
