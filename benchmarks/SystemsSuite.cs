using static SphereMpc.Benchmarks.Results;

namespace SphereMpc.Benchmarks;

/// <summary>The sphere decoder against a textbook one, at N = 10 and K = 1.</summary>
internal static class SystemsSuite
{
    public static void Run()
    {
        (Recording steady, Recording steps) = (new("mv-drive", "simulation.duration_s=0.2"), new("mv-drive-steps", ""));
        Contender[] all =
        [
            new Library("`mv-drive`", steady), new DriveBaseline("C decoder, `mv-drive`", steady),
            new Library("`mv-drive-steps`", steps), new DriveBaseline("C decoder, `mv-drive-steps`", steps),
            new Library("`grid-lcl`", new Recording("grid-lcl", "simulation.duration_s=0.2")),
        ];
        Contender.Race(all);
        Times(all);
        Ratios(
            ("C decoder over ours, steady mean", all[1].MeanUs / all[0].MeanUs),
            ("C decoder over ours, worst of the torque steps", all[3].WorstUs / all[2].WorstUs));
    }
}
