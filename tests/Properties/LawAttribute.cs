using System.Globalization;

namespace Properties;

/// <summary>
/// A seeded property. <c>RATIONALPURE_SEED</c> chooses another seed, and <c>RATIONALPURE_CASES</c> more cases.
/// </summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class LawAttribute : PropertyAttribute
{
    public LawAttribute(int cases = 60)
    {
        Replay = $"({Setting("RATIONALPURE_SEED") ?? 20261},4077)";
        MaxTest = Cases = Math.Max(cases, Setting("RATIONALPURE_CASES") ?? 0);
        QuietOnSuccess = true;
        Arbitrary = [typeof(Generators)];
    }

    public int Cases { get; }

    private static int? Setting(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } text
            ? int.Parse(text, CultureInfo.InvariantCulture)
            : null;
}
