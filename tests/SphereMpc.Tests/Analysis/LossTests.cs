using SphereMpc.Studies;
using SphereMpc.Tests.SystemTests;

namespace SphereMpc.Tests.Analysis;

public class LossTests
{
    private const double Link = 750, Peak = 20, Depth = 0.85, Carrier = 10_000;
    private const double On = 5e-3 / 30_000, Off = 4e-3 / 30_000, Recovery = 2e-3 / 30_000;

    private static readonly OnState Switch = new(0.8, 0.02), Diode = new(1, 0.015);
    private static readonly string Sheet = Datasheet(Switch, Diode);

    [Theory]
    [InlineData(0.0)]
    [InlineData(0.9)]
    [InlineData(2.8)]
    public void Two_levels_under_sinusoidal_pwm_have_the_closed_forms(double lag)
    {
        var losses = SinusoidalPwm(2, lag).Summarize().Losses;

        var active = Depth * Math.Cos(lag);
        double Conduction(OnState drop, int sign) =>
            Heat(drop, (1 / Math.Tau) + (sign * active / 8), (1.0 / 8) + (sign * active / (3 * Math.PI)));
        var stress = Carrier * Link * Peak / Math.PI;
        Check(losses, "T1 T2", Conduction(Switch, 1), (On + Off) * stress);
        Check(losses, "D1 D2", Conduction(Diode, -1), Recovery * stress);

        var (power, total) = (0.75 * Link * Peak * active, losses.TotalW.Value);
        Assert.Equal(100 * (power > 0 ? power / (power + total) : (-power - total) / -power), losses.EfficiencyPercent.Value, 1e-3);
    }

    [Theory]
    [InlineData(0.7)]
    [InlineData(2.3)]
    public void An_npc_leg_under_sinusoidal_pwm_has_the_closed_forms(double lag)
    {
        var losses = SinusoidalPwm(3, lag).Summarize().Losses;

        // The means of i and i² over the time at the rail that the current leaves, and at the one that it enters.
        var (sin, cos) = Math.SinCos(lag);
        var (with, withSquare) = (Depth * (((Math.PI - lag) * cos) + sin) / (4 * Math.PI), Depth * Math.Pow(1 + cos, 2) / (6 * Math.PI));
        var (against, againstSquare) = (Depth * (sin - (lag * cos)) / (4 * Math.PI), Depth * Math.Pow(1 - cos, 2) / (6 * Math.PI));
        var stress = Carrier * Link / 2 * Peak / Math.Tau;
        Check(losses, "T1 T4", Heat(Switch, with, withSquare), (On + Off) * stress * (1 + cos));
        Check(losses, "T2 T3", Heat(Switch, (1 / Math.PI) - against, 0.25 - againstSquare), (On + Off) * stress * (1 - cos));
        Check(losses, "D1 D4", Heat(Diode, against, againstSquare), Recovery * stress * (1 - cos));
        Check(losses, "D2 D3", Heat(Diode, against, againstSquare), 0);
        Check(losses, "D5 D6", Heat(Diode, (1 / Math.PI) - with - against, 0.25 - withSquare - againstSquare), Recovery * stress * (1 + cos));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(20)]
    public void A_real_pwm_run_misses_no_switching_however_few_its_rows(int points)
    {
        var setup = Runs.Build($"grid-rl {Runs.Pwm} pwm.carrier_hz=10000 dc_link.levels=2 {Sheet}", 0.15);
        var trace = (setup with { Options = setup.Options with { PointsPerStep = points } }).Run();

        // A common mode moves the pulses but not their number, so the switching losses keep their closed form.
        var (losses, peak) = (trace.Summarize().Losses, 10_000 / (1.5 * 326.6));
        Assert.Equal(trace.Steps.Commutations[0].Sum(), trace.Steps.Switchings.Sum(leg => leg.Count));
        Assert.Equal(1, losses.SwitchingW.Value / (6 * (On + Off + Recovery) * Carrier * Link * peak / Math.PI), 0.01);
        Assert.Equal(100 * 10_000 / (10_000 + losses.TotalW.Value), losses.EfficiencyPercent.Value, 0.01);
    }

    [Theory]
    [InlineData("grid-lcl", "grid:converter")]
    [InlineData("wind-turbine", "machine:machine grid:grid")]
    [InlineData("mv-drive", "machine:machine")]
    public void Under_mpc_alike_devices_lose_what_the_legs_currents_say(string system, string converters)
    {
        // With these, any path drops the same and any level change costs the same.
        var trace = Runs.Run($"{system} {Datasheet(Switch, Switch)} devices.turn_on_energy_j=2e-3 simulation.settling_s=0.02 simulation.duration_s=0.06");

        var (rows, conduction, switching) = (trace.Rows(0.02, 0.06).ToArray(), 0.0, 0.0);
        foreach (var (names, phase) in converters.Split(' ').SelectMany(pair => "abc".Select(phase => (pair.Split(':'), phase))))
        {
            var (position, current) = (trace[$"{names[0]}_u{phase}"].ToArray(), trace[$"{names[1]}_i{phase}_a"].ToArray());
            double Half(int row) => (trace.Has("dc_voltage_v") ? trace["dc_voltage_v"][row] : trace.Expectations.Devices.LinkVoltage) / 2;
            conduction += 2 * rows.Average(row => (Switch.Threshold * Math.Abs(current[row])) + (Switch.Resistance * current[row] * current[row]));
            switching += rows.Sum(row => Math.Abs((position[row] - position[row - 1]) * current[row]) * Half(row)) * Off / 0.04;
        }
        Assert.Equal(1, trace.Summarize().Losses.ConductionW.Value / conduction, 1e-3);
        Assert.Equal(1, trace.Summarize().Losses.SwitchingW.Value / switching, 1e-3);
    }

    [Fact]
    public void A_drives_efficiency_refers_to_the_power_that_its_link_gives()
    {
        var trace = Runs.Run($"mv-drive {Sheet} simulation.settling_s=0.02 simulation.duration_s=0.06 simulation.points_per_step=20");

        var losses = trace.Summarize().Losses;
        var power = trace.Mean("dc_current_a", 0.02, 0.06) * trace.Expectations.Devices.LinkVoltage;
        Assert.Equal(1, losses.TotalW.Value / ((100 / losses.EfficiencyPercent.Value) - 1) / power, 1e-3);
    }

    [Fact]
    public void A_converters_own_signal_of_power_comes_before_its_terminals()
    {
        var losses = SinusoidalPwm(2, 0, power: 900).Summarize().Losses;
        Assert.Equal(100 * 900 / (900 + losses.TotalW.Value), losses.EfficiencyPercent.Value, 1e-9);
    }

    [Fact]
    public void A_datasheet_changes_nothing_but_the_losses()
    {
        var (plain, rated) = (Runs.Run("grid-rl", 0.03), Runs.Run($"grid-rl {Sheet}", 0.03));

        Assert.Null(plain.Summarize().Losses);
        Assert.Equal(plain["grid_ia_a"], rated["grid_ia_a"]);
        var fields = SummaryFields.Of(rated.Summarize()).Where(field => field.Name.StartsWith("losses.grid.", StringComparison.Ordinal));
        Assert.Equal(rated.Summarize().Losses.TotalW.Value, 3 * fields.Sum(field => field.Value.Value), 1e-9);
    }

    [Theory]
    [InlineData("dc_link.levels=5", "These have 5 levels")]
    [InlineData("devices.turn_on_energy_j=5", "Is it in mJ?")]
    [InlineData("devices.diode_resistance_ohm=15", "Is it in mΩ?")]
    public void What_is_odd_is_named(string setting, string reason) =>
        Assert.Contains(reason, Assert.Single(Runs.Build($"grid-rl {Sheet} {setting}").Warnings));

    [Fact]
    public void Half_a_datasheet_is_refused() => Assert.Contains(
        "also need devices.switch_resistance_ohm",
        Assert.Throws<InputException>(() => Runs.Build("grid-rl devices.switch_threshold_v=1")).Message);

    private static string Datasheet(OnState active, OnState diode) => FormattableString.Invariant(
        $"devices.switch_threshold_v={active.Threshold} devices.switch_resistance_ohm={active.Resistance} ")
        + FormattableString.Invariant($"devices.diode_threshold_v={diode.Threshold} devices.diode_resistance_ohm={diode.Resistance} ")
        + "devices.turn_on_energy_j=5e-3 devices.turn_off_energy_j=4e-3 devices.recovery_energy_j=2e-3 "
        + "devices.reference_voltage_v=600 devices.reference_current_a=50";

    private static double Heat(OnState drop, double mean, double meanSquare) =>
        (drop.Threshold * Peak * mean) + (drop.Resistance * Peak * Peak * meanSquare);

    /// <summary>The closed forms are for a carrier without end; this one has 2000 pulses in a period.</summary>
    private static void Check(LossFigures losses, string names, double conduction, double switching)
    {
        foreach (var device in names.Split(' ').Select(name => losses.Devices.Single(device => device.Name == name)))
        {
            Assert.Equal(conduction, device.Conduction, 1e-3 * conduction);
            Assert.Equal(switching, device.Switching, 1e-2 * switching);
        }
    }

    /// <summary>One period at 5 Hz, with a row for each period of the carrier, so that no pulse shows in a row.</summary>
    private static Trace SinusoidalPwm(int levels, double lag, double? power = null)
    {
        const int Pulses = 2000;
        double[] time = [.. Enumerable.Range(0, Pulses + 1).Select(row => row / Carrier)];
        double Angle(double t, int phase) => Math.Tau * ((t * Carrier / Pulses) - (phase / 3.0));
        IEnumerable<Switching> Pulse(double start, int phase)
        {
            var middle = start + (0.5 / Carrier);
            var height = (1 + (Depth * Math.Sin(Angle(middle, phase)))) / 2 * (levels - 1);
            var (lower, half) = ((int)height, height % 1 / 2 / Carrier);
            return [new(start, lower), new(middle - half, lower + 1), new(middle + half, lower)];
        }
        int[] phases = [0, 1, 2];
        var steps = new StepLog(Pulses, 1 / Carrier, [Converter.ThreePhase("output", levels)])
        {
            Switchings = [.. phases.Select(phase => time[..^1].SelectMany(start => Pulse(start, phase)).ToList())],
        };
        double[][] currents = [.. phases.Select(phase => time.Select(t => Peak * Math.Sin(Angle(t, phase) - lag)).ToArray())];
        Signal[] signals = power is null ? Signals.ConverterCurrents : [.. Signals.ConverterCurrents, new("output_p_w", "W")];
        return new Trace(time, signals, [.. currents, [.. time.Select(_ => power ?? 0)]], steps, 0)
        {
            Expectations = new() { Devices = new(Switch, Diode, On, Off, Recovery, Link) },
        };
    }
}
