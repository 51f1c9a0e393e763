using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace SphereMpc.Tests.Output;

internal sealed class Sandbox : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("sphere-mpc-test-").FullName;

    public string this[string name] => Path.Combine(Root, name);

    public void Put(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(this[name]));
        File.WriteAllText(this[name], text);
    }

    /// <summary>All files and folders, hidden ones too.</summary>
    public string[] Entries() =>
        [.. Directory.GetFileSystemEntries(Root, "*", SearchOption.AllDirectories).Select(path => Path.GetRelativePath(Root, path).Replace('\\', '/')).Order(StringComparer.Ordinal)];

    public void Dispose() => Directory.Delete(Root, recursive: true);
}

internal static partial class OutputFixtures
{
    public const double Period = 50e-6;

    /// <summary>Two rows a step; step k takes k + 10 nodes and k + 0.5 µs, and the second is unproven.</summary>
    public static Trace TraceOf(int steps, params (Signal Signal, Func<double, double> At)[] columns)
    {
        double[] time = [.. Enumerable.Range(0, (2 * steps) + 1).Select(row => row * Period / 2)];
        var log = new StepLog(steps, Period, [Converter.ThreePhase("grid", 3)]);
        for (var step = 0; step < steps; step++)
            (log.Nodes[step], log.Microseconds[step], log.Unproven[step]) = (step + 10, step + 0.5, step == 1);
        return new Trace(time, [.. columns.Select(column => column.Signal)], [.. columns.Select(column => time.Select(column.At).ToArray())], log, settlingTime: 0.01);
    }

    /// <summary>A grid side at 50 Hz whose currents have a fifth harmonic of 4 %.</summary>
    public static Trace Grid(int steps) => TraceOf(steps,
    [
        (new Signal("grid_p_w", "W", "Power", "P"), time => 1000 + Math.Sin(9000 * time)),
        .. "abc".Select((phase, index) => (new Signal($"grid_i{phase}_a", "A", "Grid currents", $"{phase}"), Current(index))),
        (new Signal("grid_p_ref_w", "W", "Power", "P reference") { Kind = SignalKind.Reference }, _ => 1000),
        (new Signal("grid_angle_rad", "rad"), time => Math.Tau * 50 * time),
        .. Converter.ThreePhase("grid", 3).PositionSignals().Select((signal, index) => (signal, (Func<double, double>)(time => Math.Round(Current(index)(time) / 10)))),
    ]);

    public static string Text(Action<Stream> write)
    {
        using var stream = new MemoryStream();
        write(stream);
        return Encoding.UTF8.GetString(stream.ToArray());
    }

    public static JsonNode ChartData(string html) => JsonNode.Parse(DataScript().Match(html).Groups[1].Value);

    private static Func<double, double> Current(int phase) => time =>
    {
        var angle = Math.Tau * ((50 * time) - (phase / 3.0));
        return (10 * Math.Sin(angle)) + (0.4 * Math.Sin(5 * angle));
    };

    [GeneratedRegex("id=\"charts\">(.*?)</script>", RegexOptions.Singleline)]
    private static partial Regex DataScript();
}
