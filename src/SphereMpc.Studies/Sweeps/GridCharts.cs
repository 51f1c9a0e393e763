namespace SphereMpc.Studies;

/// <summary>Charts under one heading of a sweep's report.</summary>
internal sealed record ChartSection(string Heading, string Text, IReadOnlyList<Chart> Charts);

/// <summary>The figures against the varied keys: curves for one key, heat maps and curves for two, means and spreads for more.</summary>
internal sealed class GridCharts
{
    /// <summary>As many as the palette has colours.</summary>
    public const int MostCurves = 7;

    private const int MostPoints = 200, MostCells = 40;

    private readonly IReadOnlyList<CaseFigure> figures;
    private readonly (double Least, double Greatest)[] ranges;
    private readonly Projection? heat, curves;
    private readonly (string Key, Projection Projection)[] spreads = [];

    public GridCharts(SweepGrid grid, IReadOnlyList<CaseFigure> figures)
    {
        this.figures = figures;
        ranges = [.. figures.Select(_ => (double.PositiveInfinity, double.NegativeInfinity))];
        int[] keys = Ranked(grid);
        if (keys.Length >= 2)
            heat = new(figures, new KeyAxis(grid, keys[0], MostCells), new KeyAxis(grid, keys[1], MostCells));
        if (keys.Length is 1 or 2)
            curves = new(figures, Along(keys[0]), keys.Length == 2 ? new KeyAxis(grid, keys[1], MostCurves) : null);
        else
            spreads = [.. keys.Order().Select(key => (grid.Keys[key].Key, new Projection(figures, Along(key))))];

        KeyAxis Along(int key) => new(grid, key, grid.Keys[key].IsNumeric() ? MostPoints : MostCells);
    }

    /// <summary>The keys that have several values, from the best to the worst for a horizontal axis: numbers first, and longer lists first.</summary>
    public static int[] Ranked(SweepGrid grid) =>
        [.. grid.Keys.Index().Where(key => key.Item.Values.Count > 1).OrderByDescending(key => (key.Item.IsNumeric(), key.Item.Values.Count)).Select(key => key.Index)];

    public void Add(SweepRow row)
    {
        heat?.Add(row);
        curves?.Add(row);
        foreach ((_, Projection spread) in spreads)
            spread.Add(row);
        for (int figure = 0; figure < figures.Count; figure++)
        {
            if (row.Figures[figure] is { } value)
                ranges[figure] = (Math.Min(ranges[figure].Least, value), Math.Max(ranges[figure].Greatest, value));
        }
    }

    public IEnumerable<ChartSection> Sections()
    {
        int[] all = [.. Enumerable.Range(0, figures.Count)];
        int[] leading = [.. all.Where(figure => figures[figure].Headline && ranges[figure].Least <= ranges[figure].Greatest)];
        int[] others = [.. all.Where(figure => !figures[figure].Headline && ranges[figure].Least < ranges[figure].Greatest)];
        if (heat is not null)
        {
            string cell = spreads.Length > 0 ? "Each cell is the mean over the other keys, of the cases that give the figure." : "Each cell is a case, and is blank if that case does not give the figure.";
            yield return new("Heat maps", cell + heat.Omission, [.. leading.Select(heat.Heat)]);
        }
        if (curves is not null)
        {
            yield return new("Curves", "Each point is a case. One that does not give the figure leaves a gap." + curves.Omission, [.. leading.Select(curves.Curves)]);
            yield return new("Other figures", "A figure that is the same in every case is left out." + (heat ?? curves).Omission, [.. others.Select(figure => heat?.Heat(figure) ?? curves.Curves(figure))]);
        }
        foreach ((string key, Projection spread) in spreads)
            yield return new($"Effect of {key}", "The mean and the extremes over the other keys, of the cases that give the figure." + spread.Omission, [.. leading.Select(spread.Spread)]);
    }
}
