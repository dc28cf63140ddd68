namespace RationalPure.Core;

/// <summary>The settings of WCGA's greedy step. Immutable.</summary>
public sealed record WeakSearch
{
    private const int MostDivisions = 10_000;

    private WeakSearch() { }

    /// <summary>The paper's settings: t_k = 1/√k and m = 100.</summary>
    public static WeakSearch Default { get; } = new();

    /// <summary>The weakness t_k of step k = 1, 2, …</summary>
    public Func<int, double> Weakness { get; private init; } = static step => 1 / Math.Sqrt(step);

    /// <summary>
    /// m: the range of admissible atoms is divided at m + 1 points. Where the first fail, the rest are tried at doubling strides.
    /// </summary>
    public int Divisions { get; private init; } = 100;

    /// <summary>The same with another sequence t_k, each in (0, 1].</summary>
    public WeakSearch WithWeakness(Func<int, double> weakness) =>
        this with
        {
            Weakness = weakness ?? throw new ArgumentNullException(nameof(weakness)),
        };

    /// <summary>The same with another m, from 1 to 10,000.</summary>
    public WeakSearch WithDivisions(int divisions) =>
        this with
        {
            Divisions = Require.Between(divisions, 1, MostDivisions, "number of divisions"),
        };

    internal double WeaknessOf(int step)
    {
        double weakness = Weakness(step);
        return weakness is > 0 and <= 1
            ? weakness
            : throw new ArgumentException(
                $"The weakness of step {step} is {Format.Of(weakness)}: it must lie in (0, 1]."
            );
    }
}
