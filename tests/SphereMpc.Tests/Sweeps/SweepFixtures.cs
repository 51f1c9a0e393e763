using System.Text.Json.Nodes;
using nietras.SeparatedValues;
using SphereMpc.Studies;
using SphereMpc.Tests.Commands;

namespace SphereMpc.Tests.Sweeps;

internal static class SweepFixtures
{
    /// <summary>Six short cases.</summary>
    public static readonly string[] SixCases = ["--vary", "controller.horizon=1:3", "--vary", "controller.balancing=none,sequential"];

    public static Invocation RunSweep(string folder, params string[] options) =>
        Invocation.Of(["sweep", "wind-turbine", "--set", "simulation.duration_s=0.004", "--out", folder, .. options]);

    public static SweepGrid GridOf(params string[] lists) => new([.. lists.Select(VariedKey.Parse)]);

    public static Sweep SweepOf(params string[] lists) => new(Scenario.Load("wind-turbine"), GridOf(lists));

    public static List<Dictionary<string, string>> Rows(string folder)
    {
        using var reader = Sep.New(',').Reader(options => options with { Unescape = true }).FromFile(Path.Combine(folder, "results.csv"));
        List<Dictionary<string, string>> rows = [];
        foreach (var row in reader)
        {
            rows.Add([]);
            foreach (var name in reader.Header.ColNames)
                rows[^1][name] = row[name].ToString();
        }
        return rows;
    }

    public static string[] WithoutTimings(string folder) => [.. Rows(folder).Select(row => string.Join(';', row.Where(cell => !cell.Key.Contains("step_us"))))];

    public static string CaseFile(string folder, int number) => Path.Combine(folder, "cases", "0", $"{number}.json");

    public static string ManifestFile(string folder) => Path.Combine(folder, "cases", "manifest.json");

    /// <summary>Every entry with its content.</summary>
    public static string[] Snapshot(string folder) =>
    [
        .. Directory.GetFileSystemEntries(folder, "*", SearchOption.AllDirectories).Order(StringComparer.Ordinal).Select(path => File.Exists(path) ? path + File.ReadAllText(path) : path),
    ];

    public static void Edit(string path, Action<JsonNode> change)
    {
        var json = JsonNode.Parse(File.ReadAllText(path));
        change(json);
        File.WriteAllText(path, json.ToJsonString());
    }
}
