using static System.FormattableString;

namespace SphereMpc.Studies;

/// <summary>THD against switching frequency, for each part that has both.</summary>
internal sealed class TradeOffCharts(SweepGrid grid, IReadOnlyList<CaseFigure> figures)
{
    private const int MostPoints = 2000;
    private const string PenaltyKey = "controller.switching_penalty", ThdName = "thd_percent", SwitchingName = "switching_hz";

    private readonly HashSet<int> sample = [.. grid.Sample(MostPoints)];
    private readonly List<SweepRow> rows = [];

    public void Add(SweepRow row)
    {
        if (row.Error is null && sample.Contains(row.Index))
            rows.Add(row);
    }

    public ChartSection Section()
    {
        // λ is what moves a design along the trade-off, so the other keys tell the curves apart, as far as the colours go.
        int[] keys = GridCharts.Ranked(grid);
        int penalty = keys.FirstOrDefault(key => grid.Keys[key].Key == PenaltyKey, -1);
        List<KeyAxis> colours = [];
        foreach (int key in keys.Reverse().Where(key => key != penalty))
        {
            if (colours.Aggregate(grid.Keys[key].Values.Count, (count, axis) => count * axis.Count) <= GridCharts.MostCurves)
                colours.Add(new KeyAxis(grid, key, GridCharts.MostCurves));
        }
        bool joined = penalty >= 0 && colours.Count == keys.Length - 1;

        // If every key has too many values for that, neighbouring values of one share a colour.
        if (colours.Count == 0 && keys.LastOrDefault(key => key != penalty, -1) is int banded and >= 0)
            colours.Add(new KeyAxis(grid, banded, int.MaxValue));
        IGrouping<string, SweepRow>[] groups =
        [
            .. rows.OrderBy(row => colours.Aggregate(0, (rank, axis) => (rank * axis.Count) + Band(axis, row).First))
                .ThenBy(row => joined ? grid.Keys[penalty].NumberAt(row.Places[penalty]) : 0)
                .GroupBy(row => string.Join(", ", colours.Select(axis => Band(axis, row).Entry))),
        ];

        string text = "Each point is a case, and lower left is better."
            + (joined ? $" A line joins cases that differ only in {PenaltyKey}." : "")
            + (grid.Count > MostPoints ? Invariant($" The points are a sample of {MostPoints:n0} of the {grid.Count:n0} cases, from all over the grid.") : "");
        return new("THD against switching frequency", text, [.. Charts(groups, joined ? SeriesStyle.LineAndMarkers : SeriesStyle.Markers)]);
    }

    private static (int First, string Entry) Band(KeyAxis axis, SweepRow row) => axis.Band(axis.SlotOf(row)!.Value, GridCharts.MostCurves);

    private IEnumerable<Chart> Charts(IGrouping<string, SweepRow>[] groups, SeriesStyle style)
    {
        List<string> names = [.. figures.Select(figure => figure.Name)];
        foreach ((int thd, string name) in names.Index().Where(name => KeyEntry.NameOf(name.Item) == ThdName))
        {
            int switching = names.IndexOf($"{KeyEntry.TableOf(name)}.{SwitchingName}");
            if (switching < 0 || !rows.Any(HasBoth))
                continue;
            Series[] series = [.. groups.Select(group => new Series(group.Key, Values(group, switching), Values(group, thd), style))];
            yield return new Chart(
                $"{figures[thd].Label} against switching frequency",
                Projection.Scale(figures[switching], series.Select(points => points.X)),
                Projection.Scale(figures[thd], series.Select(points => points.Y)),
                series);

            bool HasBoth(SweepRow row) => row.Figures[thd] is not null && row.Figures[switching] is not null;

            double[] Values(IEnumerable<SweepRow> group, int figure) => [.. group.Where(HasBoth).Select(row => row.Figures[figure]!.Value)];
        }
    }
}
