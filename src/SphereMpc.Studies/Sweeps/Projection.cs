namespace SphereMpc.Studies;

/// <summary>The figures over one or two keys. Each cell takes in the cases of all the other keys, so its size is that of its axes.</summary>
internal sealed class Projection(IReadOnlyList<CaseFigure> figures, KeyAxis across, KeyAxis? up = null)
{
    private const double LogRatio = 100;

    /// <summary>A longer label does not fit beside a chart, whose title has it anyway.</summary>
    private const int LongestLabel = 30;

    private readonly Cell[,,] cells = new Cell[figures.Count, up?.Count ?? 1, across.Count];

    public string Omission => across.Omission + up?.Omission;

    public void Add(SweepRow row)
    {
        if (across.SlotOf(row) is not { } column || (up is null ? 0 : up.SlotOf(row)) is not { } line)
            return;
        for (int figure = 0; figure < figures.Count; figure++)
        {
            if (row.Figures[figure] is { } value)
                cells[figure, line, column] = cells[figure, line, column].With(value);
        }
    }

    /// <summary>A curve of means for each value of the second key, or the only one.</summary>
    public Chart Curves(int figure) => Curves(figure, [.. Means(figure).Select((values, line) => (up?.Entry(line) ?? "", values))]);

    /// <summary>How far the other keys move a figure at each value of the first.</summary>
    public Chart Spread(int figure) => Curves(figure,
        [("mean", Line(figure, 0, cell => cell.Mean)), ("greatest", Line(figure, 0, cell => cell.Greatest)), ("least", Line(figure, 0, cell => cell.Least))]);

    public Chart Heat(int figure)
    {
        double[][] means = Means(figure);
        return Chart.Heat(figures[figure].Label, new Axis(across.Key.Key), across.Labels, new Axis(up!.Key.Key), up.Labels, new HeatMap(Scale(figures[figure], means), means));
    }

    /// <summary>An axis for a figure, which is logarithmic if one large value would flatten the rest.</summary>
    public static Axis Scale(CaseFigure figure, IEnumerable<double[]> values)
    {
        double[] known = [.. values.SelectMany(line => line).Where(double.IsFinite).DefaultIfEmpty()];
        return new Axis(figure.Label.Length <= LongestLabel ? figure.Label : "", figure.Unit) { Log = known.Min() > 0 && known.Max() > LogRatio * known.Min() };
    }

    private Chart Curves(int figure, (string Label, double[] Values)[] curves) =>
        across.Curves($"{figures[figure].Label} against {across.Name}", Scale(figures[figure], curves.Select(curve => curve.Values)), curves);

    private double[][] Means(int figure) => [.. Enumerable.Range(0, up?.Count ?? 1).Select(line => Line(figure, line, cell => cell.Mean))];

    private double[] Line(int figure, int line, Func<Cell, double> value) =>
        [.. Enumerable.Range(0, across.Count).Select(column => cells[figure, line, column] is { Count: > 0 } cell ? value(cell) : double.NaN)];

    private readonly record struct Cell(int Count, double Sum, double Least, double Greatest)
    {
        public double Mean => Sum / Count;

        public Cell With(double value) => Count == 0 ? new(1, value, value, value) : new(Count + 1, Sum + value, Math.Min(Least, value), Math.Max(Greatest, value));
    }
}
