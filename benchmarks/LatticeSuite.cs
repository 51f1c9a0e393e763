using static SphereMpc.Benchmarks.Results;

namespace SphereMpc.Benchmarks;

/// <summary>The lattice search on other converters than the turbine's, against the shifted sphere decoder on the same steps.</summary>
internal static class LatticeSuite
{
    private const string Short = "simulation.duration_s=0.06";
    private const string Running = "simulation.start=steady reference.speed_rpm=1000 shaft.torque_nm=-14";

    public static void Run()
    {
        (string Name, string Scenario, string Settings)[] cases =
        [
            ("`grid-rl`, two levels", "grid-rl", "dc_link.levels=2"),
            ("`grid-rl`, five levels", "grid-rl", "dc_link.levels=5"),
            ("`pmsm-drive`, two levels", "pmsm-drive", $"{Running} dc_link.levels=2"),
            ("`pmsm-drive`, three levels", "pmsm-drive", Running),
        ];
        Contender[][] groups = [.. cases.Select(each => (Contender[])
        [
            .. Pair($"{each.Name}, N = 10", new(each.Scenario, $"{Short} {each.Settings} controller.horizon=10")),
            new Library($"{each.Name}, N = 20", new Recording(each.Scenario, $"{Short} {each.Settings} controller.horizon=20")),
        ])];
        Contender[] drive = Pair("`mv-drive`, N = 30", new("mv-drive", $"{Short} controller.horizon=30 controller.switching_penalty=0.0315"));
        Contender[] all = [.. groups.SelectMany(group => group), .. drive];
        Contender.Race(all);
        Times(all);
        Ratios(
        [
            .. cases.Zip(groups, (each, group) => ($"Sphere over lattice, {each.Name}", group[1].MeanUs / group[0].MeanUs)),
            .. cases.Zip(groups, (each, group) => ($"N = 20 over N = 10, {each.Name}", group[2].MeanUs / group[0].MeanUs)),
            ("Sphere over lattice, `mv-drive` at N = 30", drive[1].MeanUs / drive[0].MeanUs),
        ]);
    }

    private static Contender[] Pair(string name, Recording recording) => [new Library(name, recording), new Sphere($"{name}: sphere", recording)];
}
