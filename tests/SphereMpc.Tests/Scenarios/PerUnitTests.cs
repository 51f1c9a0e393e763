using SphereMpc.Studies;

namespace SphereMpc.Tests.Scenarios;

public sealed class PerUnitTests
{
    private const string Rated = "format = 1\nratings = { line_voltage_rms_v = 400, current_rms_a = 10, frequency_hz = 50, power_factor = 0.8 }\nsimulation.duration_s = 0.01\n";

    private static readonly Ratings Nameplate = new(400, 10, 50, 0.8, 4);

    // By hand: V = 400·√(2/3), I = 10·√2, Z = 400/(10·√3), ω = 100π, S = √3·400·10, T = 0.8·S·4/ω and n = 60·50/4.
    private static readonly Dictionary<string, double> Bases = new()
    {
        ["v"] = 326.59863237,
        ["a"] = 14.142135624,
        ["ohm"] = 23.094010768,
        ["h"] = 0.073510519390,
        ["f"] = 1.3783222386e-4,
        ["wb"] = 1.0395957350,
        ["w"] = 6928.2032303,
        ["var"] = 6928.2032303,
        ["nm"] = 70.570098614,
        ["rpm"] = 750,
    };

    [Theory]
    [InlineData("wind-turbine", "machine.resistance_ohm=0.01 machine.inductance_h=0.2 machine.flux_wb=0.6 shaft.torque_nm=0.3 reference.speed_rpm=0.9 grid.voltage_peak_v=0.8 "
        + "dc_link.voltage_v=2.2 dc_link.capacitance_f=9 reference.reactive_power_var=0.1 reference.power_limit_w=1.2 rig.current_noise_a=0.002")]
    [InlineData("pmsm-drive", "machine.inductance_h=0.3 machine.quadrature_inductance_h=0.5 machine.flux_wb=0.6 reference.speed_rpm=0.8 shaft.torque_nm=-0.2")]
    [InlineData("mv-drive", "machine.stator_resistance_ohm=0.03 machine.rotor_resistance_ohm=0.02 machine.stator_leakage_h=0.1 machine.rotor_leakage_h=0.1 "
        + "machine.magnetizing_inductance_h=2 shaft.speed_rpm=0.9 reference.torque_nm=0.7 reference.stator_flux_wb=1 dc_link.voltage_v=2")]
    [InlineData("grid-rl", "grid.inductance_h=0.1 grid.voltage_peak_v=1 reference.active_power_w=1 reference.grid_current_limit_a=0.9")]
    [InlineData("grid-lcl", "filter.inductance_h=0.05 filter.capacitance_f=0.1 filter.damping_ohm=0.02 reference.active_power_w=-0.5")]
    public void Per_unit_and_its_twin_in_si_give_one_run(string system, string values)
    {
        var head = $"{Rated}system = '{system}'\n{(system.StartsWith("grid", StringComparison.Ordinal) ? "" : "machine.pole_pairs = 4")}\n";
        var (perUnit, si) = (Parse(head), Parse(head));
        foreach (var pair in values.Split(' ').Select(pair => pair.Split('=')))
        {
            var unit = pair[0].Split('_')[^1];
            perUnit = perUnit.With($"{pair[0][..^unit.Length]}pu", pair[1]);
            si = si.With(pair[0], TomlText.Of(Nameplate.BaseOf(pair[0]) * (double)TomlSettings.OfOption("", pair[1], "").Value));
        }
        var (expected, actual) = (si.Run(), perUnit.Run());
        Assert.Empty(perUnit.Build().Warnings);
        Assert.All(expected.Signals, signal => Assert.True(expected[signal.Name].SequenceEqual(actual[signal.Name]), signal.Name));
    }

    [Fact]
    public void The_bases_are_those_worked_by_hand() => Assert.All(Bases, unit => Assert.Equal(1, Nameplate.BaseOf($"x_{unit.Key}") / unit.Value, 1e-9));

    [Fact]
    public void A_setting_replaces_the_twin_in_the_file() => Assert.Contains("\nvoltage_v = 5000\n", Scenario.Load("mv-drive").With("dc_link.voltage_v", "5000").ToToml());

    [Theory]
    [InlineData(Rated + "grid.inductance_h = 0.02\ngrid.inductance_pu = 0.3", "my.toml:5: grid.inductance_pu is 0.3, but grid.inductance_h is set too, at my.toml:4")]
    [InlineData("format = 1\nratings.current_rms_a = 10\ngrid.inductance_pu = 0.3", "my.toml:3: grid.inductance_pu is 0.3, but per unit needs ratings.line_voltage_rms_v")]
    [InlineData("format = 1\ncontroller.error_unit = 'per-unit'", "per unit needs ratings")]
    [InlineData(Rated + "grid.inductanse_pu = 0.3", "Did you mean grid.inductance_pu?")]
    [InlineData(Rated + "grid.voltage_pu = 1", "Did you mean grid.voltage_peak_pu?")]
    [InlineData(Rated + "grid.inductance_h_pu = 1", "Did you mean grid.inductance_pu?")]
    [InlineData(Rated + "grid.frequency_pu = 1", "Use grid.frequency_hz, which has no form in per unit.")]
    [InlineData(Rated + "grid.inductance_pu = 200", "to 136 per unit")]
    public void A_mistake_is_named(string text, string expected) => Assert.Contains(expected, Assert.Throws<InputException>(Parse(text).Build).Message);

    private static Scenario Parse(string text) => Scenario.Parse("my", "my.toml", text);
}
