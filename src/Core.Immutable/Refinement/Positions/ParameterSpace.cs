using RationalPure.Core.Meshes;

namespace RationalPure.Core.Refinement;

/// <summary>
/// The positions of atoms other than poles. A rate r has u = −log(r·b), which matches the pole of the same length. An
/// exponent is a rate in log z, and is scaled linearly; a custom parameter acts by its logarithm unless it can be 0.
/// </summary>
internal sealed record ParameterSpace : AtomSpace
{
    // A faster term's coefficient, exp(r·a) times its height, would be near overflow.
    private const double FastestDecay = 300;

    // The length of a linear range of a custom parameter, whose scale is unknown.
    private const double CustomLength = 16;

    // This step leaves ten digits in a central difference.
    private const double Step = 1e-5;

    // Enough to find a custom atom's height to a modest factor.
    private const int HeightProbes = 48;

    private readonly AtomFamily dictionary;
    private readonly Interval range;
    private readonly bool isLinear;
    private readonly double unit;
    private readonly double[] probes;

    public ParameterSpace(Problem problem, int count)
        : base(problem, count)
    {
        var (a, b) = problem.Interval;
        dictionary = problem.Dictionary;
        range = dictionary.Range ?? new(1 / (Reach * b), a > 0 ? FastestDecay / a : 1 / problem.Meshes.Depth);
        isLinear = dictionary.Kind == AtomKind.Powers || range.Contains(0);
        unit =
            !isLinear ? Math.CopySign(1 / b, range.Lower)
            : dictionary.Kind == AtomKind.Powers && a > 0 ? 1 / Math.Max(Math.Log(b / a), 1)
            : range.Width / CustomLength;
        var (first, last) = (PositionOf(range.Lower), PositionOf(range.Upper));
        Bounds = new(Math.Min(first, last), Math.Max(first, last));
        probes = dictionary.Kind == AtomKind.Custom ? problem.Meshes.Coarse.Thin(HeightProbes).Z : [a, b];
    }

    public override Interval Active => dictionary.Kind == AtomKind.Exponentials ? base.Active : Bounds;

    public override double ParameterAt(double position) =>
        range.Clamp(unit * (isLinear ? position : Math.Exp(-position)));

    // An atom from outside the range, where a run may have been started, counts as its nearest end.
    public override double PositionOf(double parameter) =>
        isLinear ? range.Clamp(parameter) / unit : -Math.Log(range.Clamp(parameter) / unit);

    public override double Height(double parameter)
    {
        double height = 0;
        foreach (double z in probes)
        {
            height = Math.Max(height, Math.Abs(dictionary.EvaluateFinite(parameter, z)));
        }

        return height > 1e-290 ? height : 1;
    }

    /// <summary>An exponential's error has lobes about where that of a pole of the same length has them.</summary>
    public override Mesh Nodes(double[] positions, int count) =>
        dictionary.Kind == AtomKind.Exponentials
            ? ChebyshevMarkovNodes.Pick(
                Problem,
                Array.ConvertAll(positions, position =>
                    Problem.Interval.Lower - Math.Max(1 / ParameterAt(position), Problem.Interval.Lower / FastestDecay)
                ),
                count
            )
            : Problem.Meshes.Coarse.Thin(count);

    public override double Sample(
        double position,
        ReadOnlySpan<double> points,
        ReadOnlySpan<double> weights,
        Span<double> atom,
        Span<double> slope
    )
    {
        double parameter = ParameterAt(position),
            scale = 1 / Height(parameter),
            sum = 0;
        double before = Bounds.Clamp(position - Step),
            after = Bounds.Clamp(position + Step),
            left = ParameterAt(before),
            right = ParameterAt(after);
        for (int i = 0; i < points.Length; i++)
        {
            double z = points[i],
                value = scale * dictionary.EvaluateFinite(parameter, z);
            (atom[i], sum) = (weights[i] * value, sum + value);
            slope[i] = dictionary.Kind switch
            {
                AtomKind.Exponentials => atom[i] * parameter * (z - probes[0]),
                AtomKind.Powers when probes[0] > 0 => -atom[i] * unit * Math.Log(z / probes[0]),
                _ => weights[i]
                    * scale
                    * (dictionary.EvaluateFinite(right, z) - dictionary.EvaluateFinite(left, z))
                    / (after - before),
            };
        }

        return sum / points.Length;
    }
}
