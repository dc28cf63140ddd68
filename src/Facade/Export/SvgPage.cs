using System.Xml;
using System.Xml.Linq;
using OxyPlot;

namespace RationalPure.Export;

/// <summary>Lays a wide panel over a row of narrow ones, under a title that stays plain text.</summary>
internal static class SvgPage
{
    public const string Font = "Helvetica, Arial, sans-serif";

    private const int Width = 900;
    private const int PanelHeight = 290;
    private const int TitleHeight = 40;
    private const int LongestTitle = 110;

    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";

    public static string Compose(string title, PlotModel? wide, PlotModel[] narrow)
    {
        int lowerRow = TitleHeight + (wide is null ? 0 : PanelHeight),
            height = lowerRow + (narrow.Length == 0 ? 0 : PanelHeight);
        string shown =
            title.Length <= LongestTitle ? title : $"{title[..(LongestTitle / 2)]}…{title[^(LongestTitle / 2)..]}";
        var page = new XElement(
            Svg + "svg",
            Attributes(("width", Width), ("height", height), ("viewBox", $"0 0 {Width} {height}")),
            new XElement(Svg + "title", Printable(title)),
            new XElement(Svg + "rect", Attributes(("width", Width), ("height", height), ("fill", "white"))),
            new XElement(
                Svg + "text",
                Attributes(
                    ("x", Width / 2),
                    ("y", 26),
                    ("text-anchor", "middle"),
                    ("font-family", Font),
                    ("font-size", 16)
                ),
                Printable(shown)
            ),
            wide is null ? null : Place(wide, "top", 0, TitleHeight, Width),
            narrow.Select(
                (panel, k) => Place(panel, $"lower{k}", k * Width / narrow.Length, lowerRow, Width / narrow.Length)
            )
        );
        return $"{page}\n";
    }

    private static XElement Place(PlotModel panel, string name, int x, int y, int width)
    {
        // Each export numbers its clip paths from the same start.
        string svg = new SvgExporter
        {
            Width = width,
            Height = PanelHeight,
            IsDocument = false,
            UseVerticalTextAlignmentWorkaround = true,
        }
            .ExportToString(panel)
            .Replace("id=\"clipPath", $"id=\"{name}Clip", StringComparison.Ordinal)
            .Replace("#clipPath", $"#{name}Clip", StringComparison.Ordinal);
        return new XElement(
            Svg + "g",
            new XAttribute("transform", $"translate({x} {y})"),
            XElement.Parse(svg.TrimStart('\uFEFF')).Elements()
        );
    }

    private static IEnumerable<XAttribute> Attributes(params (string Name, object Value)[] pairs) =>
        pairs.Select(pair => new XAttribute(pair.Name, pair.Value));

    private static string Printable(string text) =>
        string.Concat(text.EnumerateRunes().Where(rune => !rune.IsBmp || XmlConvert.IsXmlChar((char)rune.Value)));
}
