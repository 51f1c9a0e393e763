namespace SphereMpc.Studies;

/// <summary>What a figure shows, for <see cref="SvgChart"/> or an <see cref="HtmlPage"/> to draw. All its text is plain text.</summary>
internal sealed record Chart(string Title, Axis X, Axis Y, IReadOnlyList<Series> Series)
{
    /// <summary>Coloured cells in place of series.</summary>
    public HeatMap? Cells { get; private init; }

    /// <summary>Whether a unit is as long on one axis as on the other, so that a circle is round.</summary>
    public bool IsToScale { get; init; }

    /// <summary>A legend says nothing unless a series has a label.</summary>
    public bool HasLegend => Series.Any(series => series.Label.Length > 0);

    /// <summary>A cell for each row and column, the first row lowest. A value that is not finite leaves its cell blank.</summary>
    public static Chart Heat(string title, Axis x, IReadOnlyList<string> columns, Axis y, IReadOnlyList<string> rows, HeatMap cells) =>
        new(title, x.WithCategories(columns), y.WithCategories(rows), []) { Cells = cells };
}

/// <summary>A quantity along one side of a chart. Either text may be empty.</summary>
internal sealed record Axis(string Label, string Unit = "")
{
    private const double Largest = 1e30;

    public bool Log { get; init; }

    /// <summary>What is in view at first; null fits the data.</summary>
    public (double Min, double Max)? Range { get; init; }

    /// <summary>Marks in place of the automatic ones.</summary>
    public IReadOnlyList<(double Value, string Text)>? Ticks { get; init; }

    /// <summary>The horizontal axes of a page that set this zoom together.</summary>
    public bool Linked { get; init; }

    public string Title => Label.Length > 0 && Unit.Length > 0 ? $"{Label} ({Unit})" : Label + Unit;

    /// <summary>Puts the names at 0, 1, 2 and so on.</summary>
    public Axis WithCategories(IReadOnlyList<string> names) =>
        this with { Log = false, Range = (-0.5, Math.Max(1, names.Count) - 0.5), Ticks = [.. names.Select((name, index) => ((double)index, name))] };

    /// <summary>The value if this axis has a place for it, or else NaN, which is drawn as a gap.</summary>
    public double OrGap(double value) => Math.Abs(value) < Largest && (!Log || value > 1 / Largest) ? value : double.NaN;
}

/// <summary>Points of a chart. An empty label keeps it out of the legend.</summary>
internal sealed record Series(string Label, double[] X, double[] Y, SeriesStyle Style = SeriesStyle.Line)
{
    /// <summary>Moves it up the chart, without changing the values that it reports.</summary>
    public double Offset { get; init; }

    /// <summary>Its place in the palette, to keep one meaning in one colour across charts; null takes the next.</summary>
    public int? Color { get; init; }
}

internal enum SeriesStyle
{
    Line,

    /// <summary>Dashed, in a dark shade: the first of a chart matches its first other series, and so on.</summary>
    Reference,

    /// <summary>Each value holds until the next point.</summary>
    Steps,
    Markers,
    LineAndMarkers,

    /// <summary>A vertical line from zero to each point, on a linear axis.</summary>
    Stems,
}

/// <summary>The values of a heat map, by row and then column. A logarithmic scale spaces the colours by ratio.</summary>
internal sealed record HeatMap(Axis Scale, double[][] Values)
{
    /// <summary>Whether the cells are few enough to print their values in.</summary>
    public bool ShowsValues => Values.Length <= 14 && Values.All(row => row.Length <= 12);

    /// <summary>Where a value lies on the colour bar; NaN for a blank cell.</summary>
    public double Level(double value) => Scale.Log ? Math.Log10(Scale.OrGap(value)) : Scale.OrGap(value);

    /// <summary>Five marks on the colour bar, the first and last at its ends.</summary>
    public (double Value, string Text)[] Ticks()
    {
        double[] levels = [.. (Scale.Range is var (min, max) ? [min, max] : Values.SelectMany(row => row)).Select(Level).Where(double.IsFinite).DefaultIfEmpty()];
        (double low, double high) = Extent.Widened(levels.Min(), levels.Max());
        return [.. Enumerable.Range(0, 5).Select(mark => double.Lerp(low, high, mark / 4.0)).Select(level => (level, Readable.Number(Scale.Log ? Math.Pow(10, level) : level)))];
    }
}
