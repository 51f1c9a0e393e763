using static SphereMpc.Benchmarks.Results;

namespace SphereMpc.Benchmarks;

/// <summary>What a step pays for field weakening, the observer, a flux map, and a current limit that does not bind.</summary>
internal static class FeaturesSuite
{
    private const string Held = "simulation.duration_s=0.1 simulation.start=steady shaft.drive=fixed-speed reference.torque_source=reference reference.torque_nm=8";
    private const string Plain = $"{Held} controller.field_weakening=false reference.speed_rpm=1400";
    private const string Fast = $"{Held} controller.observer=true reference.speed_rpm=3000";

    public static void Run()
    {
        RunDrives();
        RunLimits();
    }

    private static void RunLimits()
    {
        (string Scenario, int Horizon, string Settings, double Limit)[] cases =
        [
            ("grid-lcl", 2, "controller.terminal_cost=riccati", 28), ("grid-lcl", 10, "", 28), ("grid-rl", 10, "", 28),
            ("wind-turbine", 3, "", 20), ("mv-drive-lookahead", 10, "", 800),
        ];
        Contender[] all = [.. cases.SelectMany(each => new[] { "", $"controller.converter_current_limit_a={each.Limit}" }.Select(limit => new Library(
            $"`{each.Scenario}`, N = {each.Horizon}{(limit == "" ? "" : ", limited")}",
            new Recording(each.Scenario, $"simulation.duration_s=0.1 controller.horizon={each.Horizon} {each.Settings} {limit}"))))];
        Contender.Race(all);
        Ratios([.. all.Chunk(2).Select(pair => ($"With a limit over without, {pair[0].Name}", pair[1].MeanUs / pair[0].MeanUs))]);
    }

    private static void RunDrives()
    {
        Contender[] all =
        [
            new Library("`pmsm-drive` with neither", new Recording("pmsm-drive", Plain)),
            new Library("Weakening, with the observer", new Recording("pmsm-drive", Fast)),
            new Library("`induction-drive` with neither", new Recording("induction-drive", $"{Plain} reference.speed_rpm=1200")),
            new Library("Weakening, with the observer", new Recording("induction-drive", Fast)),
            new Library("`reluctance-drive`, with its map", new Recording("reluctance-drive", Plain)),
            new Library("Weakening, with the observer", new Recording("reluctance-drive", $"{Fast} reference.speed_rpm=6000")),
        ];
        Contender.Race(all);
        Times(all);
        Ratios(
            ("With both over neither, `pmsm-drive`", all[1].MeanUs / all[0].MeanUs),
            ("With both over neither, `induction-drive`", all[3].MeanUs / all[2].MeanUs));
    }
}
