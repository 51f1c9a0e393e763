using SphereMpc.Studies;
using static SphereMpc.Benchmarks.Results;

namespace SphereMpc.Benchmarks;

/// <summary>The wind turbine's whole control step, against the horizon and in its hardest cases.</summary>
internal static class TurbineSuite
{
    private const string Reversal = "shaft.drive=fixed-speed reference.torque_source=reference reference.torque_nm=[[0.05,-20],[0.05,20]]";

    public static void Run(string? plotFile)
    {
        int[] horizons = [1, 2, 3, 5, 7, 10, 15, 20, 30];
        Dictionary<int, Recording> steady = horizons.ToDictionary(horizon => horizon, horizon => Record(horizon));
        Dictionary<int, Contender> fast = steady.ToDictionary(run => run.Key, Contender (run) => new Library($"N = {run.Key}", run.Value));
        Dictionary<int, Contender> baseline = steady.Where(run => run.Key <= 10).ToDictionary(run => run.Key, Contender (run) => new TurbineBaseline(run.Value, 4000));
        Library startUp = new("Start-up, N = 20", Record(20, "simulation.start=idle"));
        Library reversal = new("Torque reversal, N = 20", Record(20, Reversal));
        Library power = new("`grid_error = \"power\"`, N = 20", Record(20, "controller.grid_error=power"));
        Library longList = new("K = 10, N = 10", Record(10, "controller.candidates=10"));
        Contender[] all = [.. fast.Values, startUp, reversal, power, longList, .. baseline.Values];
        Contender.Race(all);

        Times(all);
        Ratios(
            ("Baseline over ours, N = 3", baseline[3].MeanUs / fast[3].MeanUs),
            ("Baseline over ours, N = 10", baseline[10].MeanUs / fast[10].MeanUs),
            ("N = 20 over N = 10", fast[20].MeanUs / fast[10].MeanUs),
            ("N = 30 over N = 10", fast[30].MeanUs / fast[10].MeanUs),
            ("Worst step of the start-up over the steady mean", startUp.WorstUs / fast[20].MeanUs),
            ("Worst step of the reversal over the steady mean", reversal.WorstUs / fast[20].MeanUs),
            ("Worst of either over the 50 µs sampling period", Math.Max(startUp.WorstUs, reversal.WorstUs) / 50),
            ("Error in power over error in current", power.MeanUs / fast[20].MeanUs),
            ("K = 10 over K = 4", longList.MeanUs / fast[10].MeanUs));
        if (plotFile is not null)
            File.WriteAllText(plotFile, SvgChart.Render(Plot(fast, baseline), 720, 400));
    }

    /// <summary>The band rule's built-in scenario against the paper's rule at K = 4, with no level jumps in either.</summary>
    public static void RunBand()
    {
        int[] horizons = [3, 7, 10, 20];
        (Library Band, Library Sequential)[] pairs = [.. horizons.Select(horizon => (
            new Library($"`band`, N = {horizon}", new Recording("wind-turbine-band", $"simulation.duration_s=0.2 controller.horizon={horizon}")),
            new Library($"`sequential`, N = {horizon}", Record(horizon, "controller.max_level_step=1"))))];
        Contender.Race([.. pairs.SelectMany(pair => new[] { pair.Band, pair.Sequential })]);
        Times(pairs.Select(pair => pair.Band));
        Ratios([.. pairs.Select(pair => ($"{pair.Band.Name}, over `sequential`", pair.Band.MeanUs / pair.Sequential.MeanUs))]);
    }

    public static Recording Record(int horizon, string settings = "") => new("wind-turbine", $"simulation.duration_s=0.2 controller.horizon={horizon} {settings}");

    private static Chart Plot(Dictionary<int, Contender> fast, Dictionary<int, Contender> baseline)
    {
        static Series Line(string label, Dictionary<int, Contender> runs) =>
            new(label, [.. runs.Keys.Select(horizon => (double)horizon)], [.. runs.Values.Select(run => run.MeanUs)], SeriesStyle.LineAndMarkers);
        return new Chart(
            "Mean time of a whole control step, K = 4",
            new Axis("Horizon N"),
            new Axis("Time", "µs") { Log = true },
            [Line("fast, in C#", fast), Line("the paper's search, in C", baseline), new("sampling period", [1, fast.Keys.Max()], [50, 50], SeriesStyle.Reference)]);
    }
}
