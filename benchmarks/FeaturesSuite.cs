using static SphereMpc.Benchmarks.Results;

namespace SphereMpc.Benchmarks;

/// <summary>What a step pays for field weakening, the observer and a flux map, at N = 5.</summary>
internal static class FeaturesSuite
{
    private const string Held = "simulation.duration_s=0.1 simulation.start=steady shaft.drive=fixed-speed reference.torque_source=reference reference.torque_nm=8";
    private const string Plain = $"{Held} controller.field_weakening=false reference.speed_rpm=1400";
    private const string Fast = $"{Held} controller.observer=true reference.speed_rpm=3000";

    public static void Run()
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
        Targets(
            AtMost("With both over neither, `pmsm-drive`", all[1].MeanUs / all[0].MeanUs, 1.5),
            AtMost("With both over neither, `induction-drive`", all[3].MeanUs / all[2].MeanUs, 1.5));
    }
}
