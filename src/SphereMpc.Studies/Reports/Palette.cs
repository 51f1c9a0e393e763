using OxyPlot;

namespace SphereMpc.Studies;

/// <summary>The colours that both renderers use.</summary>
internal static class Palette
{
    public const string Ink = "#1f2933", Frame = "#9aa5b1", Grid = "#e8ebef";

    /// <summary>Okabe and Ito's colours, which stay distinct under colour blindness, without their pale yellow.</summary>
    private static readonly string[] Lines = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555"];

    /// <summary>A heat map's colours from low to high, evenly spaced and ever darker.</summary>
    public static IReadOnlyList<string> Heat { get; } = ["#f6f8d5", "#a9dbb8", "#4aaec0", "#2166a5", "#122457"];

    public static string[] Of(IReadOnlyList<Series> all)
    {
        int references = 0, others = 0;
        return [.. all.Select(series => series.Style == SeriesStyle.Reference ? Darker(Line(series.Color ?? references++)) : Line(series.Color ?? others++))];
    }

    private static string Line(int index) => Lines[index % Lines.Length];

    /// <summary>A reference has to show on top of the ripple that surrounds it.</summary>
    private static string Darker(string color)
    {
        OxyColor dark = OxyColor.Interpolate(OxyColor.Parse(color), OxyColors.Black, 0.7);
        return $"#{dark.R:x2}{dark.G:x2}{dark.B:x2}";
    }
}
