using System.Globalization;
using DarcyStokes.Solving;

namespace DarcyStokes.Reporting;

/// <summary>The outcomes as text: tables like the paper's, and CSV.</summary>
internal static class Tables
{
    public static string Csv(IEnumerable<Outcome> outcomes) =>
        "mu,K,n,preconditioner,iterations,poles\n"
        + string.Concat(
            outcomes.Select(outcome =>
                FormattableString.Invariant(
                    $"{outcome.Mu},{outcome.K},{outcome.N},{outcome.Kind},{(object?)outcome.Iterations ?? "not-converged"},{outcome.Poles}\n"
                )
            )
        );

    public static void Print(IReadOnlyList<Outcome> outcomes, TextWriter output)
    {
        var exact = outcomes
            .Where(outcome => outcome.Kind == InterfaceBlock.Exact)
            .ToDictionary(outcome => (outcome.Mu, outcome.K, outcome.N), outcome => outcome.Iterations);
        foreach (var kind in outcomes.GroupBy(outcome => outcome.Kind))
        {
            bool isExact = kind.Key == InterfaceBlock.Exact;
            output.WriteLine(
                $"{kind.Key}: {(isExact ? "GMRES iterations" : "change in iterations from exact")} (x: did not converge)"
            );
            output.WriteLine(
                Row(
                    "mu",
                    kind.GroupBy(outcome => outcome.Mu)
                        .Select(group => Power(group.Key).PadLeft(4 * group.DistinctBy(outcome => outcome.N).Count()))
                )
            );
            output.WriteLine(
                Row(
                    "K \\ n",
                    Cells(kind.Where(outcome => outcome.K == kind.First().K), outcome => Text(outcome.N, "0"))
                )
            );
            foreach (var row in kind.GroupBy(outcome => outcome.K))
            {
                output.WriteLine(
                    Row(
                        Power(row.Key),
                        Cells(row, outcome => isExact ? Text(outcome.Iterations, "0") : Signed(Change(outcome)))
                    )
                );
            }

            output.WriteLine(
                isExact
                    ? ""
                    : FormattableString.Invariant(
                        $"change {Signed(kind.Min(Change))} to {Signed(kind.Max(Change))}; poles {kind.Min(outcome => outcome.Poles)} to {kind.Max(outcome => outcome.Poles)}, mean {kind.Average(outcome => outcome.Poles):F2}\n"
                    )
            );
        }

        int? Change(Outcome outcome) => outcome.Iterations - exact[(outcome.Mu, outcome.K, outcome.N)];
    }

    public static string Power(double value) => value == 1 ? "1" : value.ToString("0e0", CultureInfo.InvariantCulture);

    private static IEnumerable<string> Cells(IEnumerable<Outcome> row, Func<Outcome, string> cell) =>
        row.GroupBy(outcome => outcome.Mu)
            .Select(group => string.Concat(group.Select(outcome => cell(outcome).PadLeft(4))));

    private static string Row(string heading, IEnumerable<string> groups) =>
        $"{heading, -6}|{string.Join(" |", groups)}";

    private static string Signed(int? change) => Text(change, "+0;-0;0");

    private static string Text(int? value, string format) =>
        value?.ToString(format, CultureInfo.InvariantCulture) ?? "x";
}
