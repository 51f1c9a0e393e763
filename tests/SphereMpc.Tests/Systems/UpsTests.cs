using SphereMpc.Studies;
using static SphereMpc.Tests.SystemTests.Runs;

namespace SphereMpc.Tests.SystemTests;

public class UpsTests
{
    private const string Plain = "ups simulation.start=steady load.rectifier_resistance_ohm=1e9 controller.converter_current_limit_a=1000";

    /// <summary>The reference figures are from a separate closed loop of the model in Zafra's LongHorizon-FCSMPC.</summary>
    [Theory]
    [InlineData("measured", 1e9, 109.85, 3.19, 2529)]
    [InlineData("measured", 15, 109.90, 2.98, 2602)]
    [InlineData("observed", 15, 109.90, 2.98, 2602)]
    public void It_gives_the_reference_figures(string sensor, double load, double amplitude, double thd, double hertz)
    {
        var summary = Run($"{Plain} controller.load_current={sensor} load.resistance_ohm=[[0.02,1e9],[0.02,{load}]]", 0.3).Summarize();
        Assert.Equal(1, summary.Output.VoltagePeakV.Value / amplitude, 0.005);
        Assert.Equal(1, summary.Output.ThdPercent.Value / thd, 0.06);
        Assert.Equal(1, summary.Output.SwitchingHz.Value / hertz, 0.03);
    }

    [Fact]
    public void It_starts_from_zero_inside_a_current_limit()
    {
        const string start = $"{Plain} simulation.start=idle load.resistance_ohm=1e9";
        Assert.Equal(27.3, Run(start, 0.01).Peak("converter_i#_a"), 1.0);
        var limited = Run($"{start} controller.converter_current_limit_a=12", 0.01);
        Assert.InRange(limited.Peak("converter_i#_a"), 11, 12.05);
        Assert.Equal(110, limited.Mean("output_voltage_v", 0.002, 0.01), 1.5);
    }

    [Fact]
    public void A_bridge_conducts_as_its_diodes_must()
    {
        var (bridge, random, overlaps) = (new DiodeBridge(0.5, 1, 1), new Random(1), 0);
        for (int trial = 0; trial < 300; trial++)
        {
            var (voltage, dc) = (System.Numerics.Complex.FromPolarCoordinates(100, Math.Tau * random.NextDouble()), 200 * random.NextDouble());
            var (current, dcCurrent) = bridge.Conduct(voltage, dc);
            var (drawn, terminals) = (current.Phases(), (voltage - (0.5 * current)).Phases());
            (double Current, double Voltage)[] phases = [(drawn.A, terminals.A), (drawn.B, terminals.B), (drawn.C, terminals.C)];
            (double upper, double lower) = (phases.Max(phase => phase.Voltage), phases.Min(phase => phase.Voltage));

            Assert.InRange(upper - lower, dcCurrent > 1e-9 ? dc - 1e-9 : 0, dc + 1e-9);
            Assert.All(phases.Where(phase => Math.Abs(phase.Current) > 1e-9), phase => Assert.Equal(phase.Current > 0 ? upper : lower, phase.Voltage, 1e-9));
            Assert.Equal(phases.Sum(phase => Math.Max(phase.Current, 0)), dcCurrent, 1e-9);
            overlaps += phases.All(phase => Math.Abs(phase.Current) > 1e-9) ? 1 : 0;
        }
        Assert.InRange(overlaps, 30, 270);
    }

    [Theory]
    [InlineData("")]
    [InlineData("controller = { load_current = 'observed', observer = true, horizon = 3, terminal_cost = 'riccati' }\nrig.delay_samples = 1")]
    public void A_ups_of_ones_own_holds_its_voltage_on_a_rectifier(string settings)
    {
        var trace = Scenario.Parse("own", "own.toml", $$"""
            format = 2
            system = "ups"
            ratings = { line_voltage_rms_v = 480, current_rms_a = 120, frequency_hz = 60 }
            filter = { inductance_h = 0.3e-3, resistance_ohm = 5e-3, capacitance_f = 120e-6 }
            load = { resistance_ohm = 1e9, rectifier_resistance_ohm = 6 }
            dc_link = { voltage_v = 850, levels = 3 }
            {{settings}}
            """).Run();
        var summary = trace.Summarize();

        Assert.Empty(summary.Warnings);
        Assert.Equal(1, summary.Output.VoltagePeakV.Value / 391.9, 0.01);
        Assert.InRange(summary.Output.ThdPercent.Value, 0.1, 5);
        Assert.InRange(trace.Peak("output_i#_a", 0.06) / trace.Phasor("output_i#_a", "output", 0.07, 0.12).Magnitude, 1.2, 3);
        Assert.InRange(summary.EnergyErrorPercent.Value, 0, 1e-3);
    }
}
