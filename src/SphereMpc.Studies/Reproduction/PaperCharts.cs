namespace SphereMpc.Studies;

/// <summary>The figures of the paper's section V, drawn from our runs.</summary>
internal sealed class PaperCharts(PaperStudy study)
{
    private static readonly Axis Horizon = new("Horizon N") { Ticks = Marks(Case.Horizons) }, Candidates = new("Candidates K") { Ticks = Marks(Case.Counts) };

    public IReadOnlyList<Chart> Currents { get; } = CurrentsAndSpectra(study);

    public IReadOnlyList<Chart> Startup { get; } = Transients(study.Startup);

    public IReadOnlyList<Chart> Nodes { get; } = Effort(study);

    public IReadOnlyList<Chart> Maps { get; } = [.. new[] { Merit.Torque, Merit.ReactivePower, Merit.Imbalance, Merit.MachineSwitching }.Select(merit => Map(study, merit))];

    public IReadOnlyList<Chart> Comparison { get; } = [.. Merit.Compared.Select(merit => Panel(study, merit))];

    public IEnumerable<Chart> All => [.. Currents, .. Startup, .. Nodes, .. Maps, .. Comparison];

    /// <summary>The methods of the comparison at one horizon.</summary>
    public static Case[] Methods(int horizon) =>
        [.. Case.ComparedCounts.Select(count => Case.Sequential(horizon, count)), new(Balancing.None, horizon), new(Balancing.Linearized, horizon), new(Balancing.Band, horizon)];

    private static Chart[] CurrentsAndSpectra(PaperStudy study)
    {
        List<Chart> currents = [], spectra = [];
        foreach (int horizon in PaperStudy.ShownHorizons)
        {
            RunCharts run = new(study.Waveforms(horizon));
            string plot = Signals.MachineCurrents[0].Plot!;
            Chart closeUp = run.CloseUps.First(chart => chart.Title.StartsWith(plot, StringComparison.Ordinal));
            currents.Add(closeUp with { Title = $"{plot} at N = {horizon}", X = closeUp.X with { Linked = false } });
            spectra.Add(run.Waveforms.SkipWhile(chart => chart.Title != plot).ElementAt(1) with { Title = $"Spectrum at N = {horizon}" });
        }

        // On scales of their own, the two would look equally distorted.
        Axis tallest = spectra.Select(chart => chart.Y).MaxBy(axis => axis.Range!.Value.Max)!;
        return [.. currents, .. spectra.Select(chart => chart with { Y = tallest })];
    }

    private static Chart[] Transients(Trace trace)
    {
        IReadOnlyList<Chart> waveforms = new RunCharts(trace).Waveforms;
        Chart[] charts = [.. new[] { Signals.Speed, Signals.Torque, Signals.ActivePower, Signals.ReactivePower, Signals.LinkVoltage, Signals.Imbalance }
            .Select(signal => waveforms.Single(chart => chart.Title == signal.Plot) with { Title = $"{signal.Plot} in the start-up" })];
        double end = trace.Time[^1];
        Series claimed = new("the paper's ±1 V", [0, end, double.NaN, 0, end], [1, 1, double.NaN, -1, -1], SeriesStyle.Reference) { Color = 1 };
        charts[^1] = charts[^1] with { Series = [.. charts[^1].Series, claimed] };
        return charts;
    }

    private static Chart[] Effort(PaperStudy study)
    {
        double most = Case.Counts.Max(count => Case.Horizons.Max(horizon => study.Nodes(SearchMethod.Paper, horizon, count)));
        Axis nodes = new("") { Log = true, Range = (1, 2 * most) };
        int[] counts = [1, PaperStudy.ShownCount, 10];
        (SearchMethod Search, string Name, Axis Nodes)[] searches =
        [
            (SearchMethod.Paper, "Paper search", nodes with { Label = "Nodes of one leg" }),
            (SearchMethod.Fast, "Fast search", nodes with { Label = "Nodes of three legs" }),
        ];
        return
        [
            .. searches.Select(each => new Chart($"{each.Name}: nodes against N", Horizon, each.Nodes,
                [.. counts.Select(count => Curve($"K = {count}", Case.Horizons, horizon => study.Nodes(each.Search, horizon, count)))])),
            .. searches.Select(each => new Chart($"{each.Name}: nodes against K", Candidates, each.Nodes,
                [.. Case.Horizons.Select(horizon => Curve($"N = {horizon}", Case.Counts, count => study.Nodes(each.Search, horizon, count)))])),
        ];
    }

    private static Chart Map(PaperStudy study, Merit merit)
    {
        double[][] rows = [.. Case.Counts.Select(count => Case.Horizons.Select(horizon => study.Steady(merit, Case.Sequential(horizon, count))).ToArray())];

        // The imbalance of K = 1 would take up the whole scale, and a logarithmic one has no place for a zero.
        Axis scale = new("", merit.Unit) { Range = merit == Merit.Imbalance ? (0, rows[1..].Max(row => row.Max())) : null };
        return Chart.Heat(
            $"{merit.Title} over N and K",
            Horizon,
            [.. Case.Horizons.Select(horizon => $"{horizon}")],
            Candidates,
            [.. Case.Counts.Select(count => $"{count}")],
            new HeatMap(scale, rows));
    }

    /// <summary>No balancing is dashed, or it would hide K = 1.</summary>
    private static Chart Panel(PaperStudy study, Merit merit) => new(
        $"{merit.Title} by method",
        Horizon,
        new Axis("", merit.Unit) { Log = merit == Merit.Imbalance },
        [
            .. Methods(1).Select(method => Curve(method.Method, Case.Horizons, horizon => study.Steady(merit, method with { Horizon = horizon }))
                with { Style = method.Rule == Balancing.None ? SeriesStyle.Reference : SeriesStyle.LineAndMarkers }),
        ]);

    private static Series Curve(string label, IReadOnlyList<int> places, Func<int, double> height) =>
        new(label, [.. places.Select(place => (double)place)], [.. places.Select(height)], SeriesStyle.LineAndMarkers);

    private static (double, string)[] Marks(IEnumerable<int> places) => [.. places.Select(place => ((double)place, $"{place}"))];
}
