using System.Globalization;
using RationalPure.Core;
using Spectre.Console;

namespace RationalPure.Cli;

/// <summary>A fit as a table for people.</summary>
internal static class FitReport
{
    private const int Width = 120;

    public static string Render(FitResult fit, string title)
    {
        var expansion = fit.Expansion;
        var (parameter, coefficient) = Names.OfTerm(expansion.Dictionary);
        var table = new Table().Border(TableBorder.None);

        // A greedy step adds the atom in its row. Refinement moves them all, so its history belongs to no row.
        string[] headings =
        [
            "j",
            parameter,
            coefficient,
            .. fit.Method == Method.Refined ? [] : (string[])["error after step j"],
        ];
        foreach (string heading in headings)
        {
            table.AddColumn(new TableColumn(new Text(heading)).RightAligned());
        }

        for (int j = 0; j < expansion.Terms; j++)
        {
            string[] cells =
            [
                $"{j + 1}",
                Exact(expansion.Parameters[j]),
                Exact(expansion.Coefficients[j]),
                fit.Method == Method.Refined ? "" : Format.Short(fit.History[j].Error),
            ];
            table.AddRow(cells.Take(headings.Length).Select(cell => new Text(cell)));
        }

        using var page = new StringWriter { NewLine = "\n" };
        page.WriteLine($"{title.ReplaceLineEndings(" ")} on {fit.Interval}, {Names.Of(fit.Method)}");
        page.WriteLine($"R(z) = constant + sum of {TermOf(expansion.Dictionary)}\n");
        if (expansion.Terms > 0)
        {
            var console = AnsiConsole.Create(
                new()
                {
                    Out = new AnsiConsoleOutput(page),
                    Ansi = AnsiSupport.No,
                    ColorSystem = ColorSystemSupport.NoColors,
                    Enrichment = new() { UseDefaultEnrichers = false },
                }
            );
            console.Profile.Width = Width;
            console.Write(table);
            page.WriteLine();
        }

        string bound = fit.LowerBound is { } least
            ? $"{Format.Short(least)} (no sum of this many such terms does better)"
            : "none proved";
        page.Write(
            $"""
            constant       {Format.Of(fit.Constant)}
            error          {Format.Short(fit.Error)} ({Names.Of(fit.ErrorKind)}{(
                fit.IsFromSamples ? ", at the samples" : ""
            )})
            lower bound    {bound}
            amplification  {fit.Amplification.ToString("G3", CultureInfo.InvariantCulture)}
            status         {Outcome(fit)}
            """
        );
        return page.ToString();
    }

    public static string Explain(FitStatus status) =>
        status switch
        {
            FitStatus.ToleranceReached => "the error is within the tolerance",
            FitStatus.TermLimit => "no more terms are allowed",
            FitStatus.RoundingLevel => "rounding keeps more terms from helping",
            FitStatus.AmplificationLimit => "more terms would pass the cap on amplification",
            _ => "no further term lowers the error",
        };

    private static string Outcome(FitResult fit)
    {
        const double Proved = 1.01;
        string terms = Format.Count(fit.Expansion.Terms, fit.Expansion.Dictionary.IsPoles ? "pole" : "term");
        bool isBest = fit.Error <= Proved * fit.LowerBound;
        return fit.Status == FitStatus.TermLimit
            ? $"{(isBest ? "the best possible fit" : "fitted")} with {terms}"
            : $"{Explain(fit.Status)}, with {terms}";
    }

    private static string TermOf(AtomFamily dictionary) =>
        dictionary.Kind switch
        {
            AtomKind.Poles => "residue / (z - pole)",
            AtomKind.Powers => "coefficient * z^-exponent",
            _ => "coefficient * exp(-rate * z)",
        };

    // Seventeen digits, since a copied term must give the reported error.
    private static string Exact(double value) =>
        value
            .ToString("e16", CultureInfo.InvariantCulture)
            .Replace("e+0", "e+", StringComparison.Ordinal)
            .Replace("e-0", "e-", StringComparison.Ordinal);
}
