using System.Globalization;
using SphereMpc.Studies;
using SphereMpc.Tests.Commands;
using SphereMpc.Tests.Sweeps;

namespace SphereMpc.Tests.SystemTests;

/// <summary>Runs the sweeps that docs/systems.md gives, checks what it reads from them, and redraws its figure on request.</summary>
public sealed class TradeOffTests : IDisposable
{
    private readonly DirectoryInfo scratch = Directory.CreateTempSubdirectory("sphere-mpc-");

    public void Dispose() => scratch.Delete(recursive: true);

    [Fact]
    public void Mpc_gains_most_over_pwm_where_it_switches_least()
    {
        var docs = Path.Combine(Repository.Root, "docs");
        string[] labels = ["MPC, N = 1", "MPC, N = 3", "MPC, N = 10", "PI with PWM"];
        Series[] series = [.. File.ReadLines(Path.Combine(docs, "systems.md")).Where(line => line.StartsWith("    sphere-mpc sweep", StringComparison.Ordinal)).Zip(labels, Sweep)];
        var pwm = series[3] with { Style = SeriesStyle.LineAndMarkers };
        if (Environment.GetEnvironmentVariable("SPHERE_MPC_UPDATE_DOCS") == "1")
        {
            Axis Scale(string label, string unit, params double[] ticks) =>
                new(label, unit) { Log = true, Range = (0.9 * ticks[0], 1.1 * ticks[^1]), Ticks = [.. ticks.Select(tick => (tick, $"{tick}"))] };
            var chart = new Chart("Current THD of mv-drive at rated torque", Scale("Device switching frequency", "Hz", 150, 200, 300, 400, 500, 700, 1000), Scale("THD", "%", 1.5, 2, 3, 4, 5, 7, 10, 16), [.. series[..3], pwm]);
            File.WriteAllText(Path.Combine(docs, "figures", "mpc-and-pwm.svg"), SvgChart.Render(chart, height: 480));
        }

        var line = MathNet.Numerics.Interpolate.Linear(pwm.X.Select(hertz => Math.Log(hertz)), pwm.Y.Select(thd => Math.Log(thd)));
        double[] Ratios(double from, double to) => [.. series[..3].SelectMany(mpc => mpc.X.Zip(mpc.Y))
            .Where(point => point.First > from && point.First < to).Select(point => point.Second / Math.Exp(line.Interpolate(Math.Log(point.First))))];
        Assert.InRange(Ratios(0, 260).Average(), 0.6, 0.8);
        Assert.InRange(Ratios(280, 330).Average(), 0.85, 0.95);
        Assert.InRange(Ratios(400, 1100).Average(), 0.9, 1);
    }

    private Series Sweep(string command, string label)
    {
        var folder = Path.Combine(scratch.FullName, Path.GetFileName(command));
        Invocation.Of([.. command.Split(' ', StringSplitOptions.RemoveEmptyEntries)[1..^1], folder]).Succeeds();
        double[] Column(string name) => [.. SweepFixtures.Rows(folder).Select(row => double.Parse(row[name], CultureInfo.InvariantCulture))];
        return new(label, Column("machine.switching_hz"), Column("machine.thd_percent"), SeriesStyle.Markers);
    }
}
