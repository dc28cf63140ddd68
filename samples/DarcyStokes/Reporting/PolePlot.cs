using DarcyStokes.Solving;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace DarcyStokes.Reporting;

/// <summary>
/// The poles that one kind of interface block needs, against the mesh, for each K. They do not depend on μ.
/// </summary>
internal static class PolePlot
{
    private static readonly MarkerType[] Markers =
    [
        MarkerType.Circle,
        MarkerType.Square,
        MarkerType.Diamond,
        MarkerType.Triangle,
        MarkerType.Circle,
    ];
    private static readonly string[] Colours = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#000000"];

    public static string Svg(string kind, IReadOnlyList<Outcome> outcomes)
    {
        var plot = new PlotModel
        {
            Title = $"Poles for the {kind} interface block",
            Background = OxyColors.White,

            DefaultFont = "Helvetica, Arial, sans-serif",
        };
        plot.Legends.Add(
            new Legend
            {
                LegendPlacement = LegendPlacement.Outside,
                LegendPosition = LegendPosition.RightTop,
                LegendLineSpacing = 8,
            }
        );
        double finest = Math.Log2(outcomes.Max(outcome => outcome.N)),
            coarsest = Math.Log2(Experiment.CoarsestMesh);
        plot.Axes.Add(
            new LinearAxis
            {
                Position = AxisPosition.Bottom,
                Title = "h (lines are set slightly apart)",
                Minimum = coarsest - 0.4,
                Maximum = finest + 0.4,
                MajorStep = 1,
                MinorStep = 1,
                LabelFormatter = level => $"1/{1 << (int)Math.Round(level)}",
            }
        );
        plot.Axes.Add(
            new LinearAxis
            {
                Title = "poles",
                AxisTitleDistance = 16,
                Minimum = 0,
                Maximum = outcomes.Max(outcome => outcome.Poles) + 1,
                MinimumMajorStep = 1,
                MinimumMinorStep = 1,
                MajorGridlineStyle = LineStyle.Solid,
            }
        );
        foreach (
            var (index, row) in outcomes
                .Where(outcome => outcome.Mu == outcomes[0].Mu)
                .GroupBy(outcome => outcome.K)
                .Index()
        )
        {
            // Each line is nudged sideways, or equal counts would hide one another.
            var colour = OxyColor.Parse(Colours[index]);
            var line = new LineSeries
            {
                // The legend clips to its own guess at the text's width, which wide fonts exceed.
                Title = $"K = {Tables.Power(row.Key)}".PadRight(16),
                Color = colour,
                StrokeThickness = 1,
                MarkerFill = colour,
                MarkerType = Markers[index],
                MarkerSize = 4,
            };
            line.Points.AddRange(
                row.Select(outcome => new DataPoint(Math.Log2(outcome.N) + 0.07 * (index - 2), outcome.Poles))
            );
            plot.Series.Add(line);
        }

        return new SvgExporter
        {
            Width = 640,
            Height = 380,
            IsDocument = false,
            UseVerticalTextAlignmentWorkaround = true,
        }.ExportToString(plot);
    }
}
