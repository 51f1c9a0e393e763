using static SphereMpc.Benchmarks.Results;

namespace SphereMpc.Benchmarks;

/// <summary>The exported C against the library, at N = 10.</summary>
internal static class ExportSuite
{
    private static readonly string[] Scenarios = ["wind-turbine", "wind-turbine-band", "mv-drive", "pmsm-drive", "grid-rl", "grid-lcl"];

    public static void Run()
    {
        (Contender C, Contender Library)[] pairs = [.. Scenarios
            .Select(name => (Name: $"`{name}`", Recording: new Recording(name, "controller.horizon=10 simulation.duration_s=0.1 simulation.start=steady")))
            .Select(run => (new ExportedController($"Exported {run.Name}", run.Recording), new Library(run.Name, run.Recording)))];
        Contender.Race([.. pairs.SelectMany(pair => new[] { pair.C, pair.Library })]);
        Times(pairs.Select(pair => pair.C));
        Ratios([.. pairs.Select(pair => ($"C over C#, {pair.Library.Name}", pair.C.MeanUs / pair.Library.MeanUs))]);
    }
}
