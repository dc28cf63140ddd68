using System.Globalization;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;
using RationalPure.Core;
using RationalPure.Core.Measuring;

namespace RationalPure.Plots;

/// <summary>The three panels that show a fit: its error over the interval, its history, and its terms.</summary>
internal static class FitPlot
{
    private const int CurvePoints = 1200;

    // Blue and orange stay apart for colour-blind readers.
    private static readonly OxyColor Blue = OxyColor.FromRgb(0x00, 0x72, 0xB2);
    private static readonly OxyColor Orange = OxyColor.FromRgb(0xD5, 0x5E, 0x00);

    public static string Draw(FitResult fit, string? title)
    {
        string summary =
            $"{Names.Of(fit.Method)}, {fit.Expansion.Terms} terms, {Names.Of(fit.ErrorKind)} error {Text.Short(fit.Error)}";
        return SvgPage.Compose(
            title is null ? summary : $"{title}: {summary}",
            fit.Problem is null ? null : ErrorCurve(fit, fit.Problem),
            History(fit),
            Terms(fit.Expansion)
        );
    }

    private static PlotModel ErrorCurve(FitResult fit, Problem problem)
    {
        // A log axis cannot reach 0, so it stops two decades below the first peak after it.
        var peaks = Measurement.Of(problem, fit.Expansion).Peaks;
        double left =
            fit.Interval.Lower > 0
                ? fit.Interval.Lower
                : peaks.Select(peak => peak.Z).FirstOrDefault(z => z > 0, fit.Interval.Upper) / 100;
        var mesh = problem.Meshes.Fine.Thin(CurvePoints).Merge(peaks.Span);
        var errors = new double[mesh.Count];
        mesh.Residual(fit.Expansion, errors);
        var curve = new LineSeries { Color = Blue, StrokeThickness = 1.5 };
        curve.Points.AddRange(
            mesh.Z.Zip(errors, (z, error) => new DataPoint(z, error)).Where(point => point.X >= left)
        );

        double reach = fit.Error > 0 ? 1.15 * fit.Error : 1;
        string measure = fit.ErrorKind switch
        {
            ErrorKind.Relative => "(f − R) / |f|",
            ErrorKind.Weighted => "w · (f − R)",
            _ => "f − R",
        };
        var height = new LinearAxis
        {
            Minimum = -reach,
            Maximum = reach,
            LabelFormatter = value => Math.Abs(value) < reach * 1e-9 ? "0" : Label(value),
        };
        return Panel("Error", "z", Logarithmic([left, fit.Interval.Upper], margin: 1), measure, height, curve);
    }

    private static PlotModel History(FitResult fit)
    {
        var line = new LineSeries
        {
            Color = Blue,
            MarkerType = MarkerType.Circle,
            MarkerFill = Blue,
            MarkerSize = 3,
        };
        line.Points.AddRange(
            fit.History.Where(step => step.Error > 0).Select(step => new DataPoint(step.Terms, step.Error))
        );
        var terms = new LinearAxis
        {
            Minimum = 0,
            Maximum = fit.Expansion.Terms + 1,
            MinimumMajorStep = 1,
            MinimumMinorStep = 1,
        };
        return Panel(
            "Convergence",
            "terms",
            terms,
            "error",
            Logarithmic(line.Points.Select(point => point.Y), margin: 2),
            line
        );
    }

    private static PlotModel Terms(Expansion expansion)
    {
        var (parameter, coefficient) = Names.OfTerm(expansion.Dictionary);
        bool isPoles = expansion.Dictionary.IsPoles;
        DataPoint[] points =
        [
            .. expansion
                .Parameters.Zip(expansion.Coefficients, (p, c) => new DataPoint(isPoles ? -p : p, c))
                .Where(point => point.Y != 0),
        ];
        Axis across = isPoles
            ? Logarithmic(points.Select(point => point.X), margin: 2)
            : new LinearAxis { MinimumPadding = 0.05, MaximumPadding = 0.05 };
        var heights = Logarithmic(points.Select(point => Math.Abs(point.Y)), margin: 2);
        string title = isPoles ? "Poles" : "Terms";
        var panel = Panel(
            title,
            isPoles ? "−pole" : parameter,
            across,
            $"|{coefficient}|",
            heights,
            Marks(1, MarkerType.Circle, Blue),
            Marks(-1, MarkerType.Diamond, Orange)
        );
        panel.Subtitle = $"circles: {coefficient} > 0, diamonds: {coefficient} < 0";
        return panel;

        ScatterSeries Marks(int sign, MarkerType shape, OxyColor colour)
        {
            var marks = new ScatterSeries
            {
                MarkerType = shape,
                MarkerFill = colour,
                MarkerSize = 4,
            };
            marks.Points.AddRange(
                points.Where(point => sign * point.Y > 0).Select(point => new ScatterPoint(point.X, Math.Abs(point.Y)))
            );
            return marks;
        }
    }

    private static LogarithmicAxis Logarithmic(IEnumerable<double> values, double margin)
    {
        double[] shown = [.. values.DefaultIfEmpty(1)];
        return new LogarithmicAxis
        {
            Minimum = shown.Min() / margin,
            Maximum = shown.Max() * margin,
            LabelFormatter = Label,
        };
    }

    private static string Label(double value) =>
        value.ToString(Math.Abs(value) is >= 0.01 and < 1000 ? "G4" : "0.##e0", CultureInfo.InvariantCulture);

    private static PlotModel Panel(
        string title,
        string acrossTitle,
        Axis across,
        string upTitle,
        Axis up,
        params Series[] series
    )
    {
        var panel = new PlotModel
        {
            Title = title,
            TitleFontSize = 14,
            SubtitleFontSize = 11,
            DefaultFont = SvgPage.Font,
            Culture = CultureInfo.InvariantCulture,
            Padding = new(8, 8, 24, 8),
        };
        (across.Position, across.Title, up.Position, up.Title, up.AxisTitleDistance) = (
            AxisPosition.Bottom,
            acrossTitle,
            AxisPosition.Left,
            upTitle,
            12
        );
        foreach (var axis in new[] { across, up })
        {
            (axis.MajorGridlineStyle, axis.MajorGridlineColor, axis.MinorTickSize) = (
                LineStyle.Solid,
                OxyColor.FromRgb(0xE4, 0xE4, 0xE4),
                0
            );
            panel.Axes.Add(axis);
        }

        Array.ForEach(series, panel.Series.Add);
        return panel;
    }
}
