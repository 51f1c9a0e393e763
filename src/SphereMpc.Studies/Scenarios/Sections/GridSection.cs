using static SphereMpc.Studies.KeyType;

namespace SphereMpc.Studies;

/// <summary>The keys of a grid behind an RL filter.</summary>
internal static class GridSection
{
    public static GridParameters Read(KeyReader keys, GridParameters defaults) => defaults with
    {
        Resistance = keys.Read("grid.resistance_ohm", defaults.Resistance, Number(MachineSection.Resistances), "The resistance of a phase of the inductor at the grid."),
        Inductance = keys.Read("grid.inductance_h", defaults.Inductance, Number(MachineSection.Inductances), "The inductance of a phase of that inductor."),
        Voltage = keys.Read("grid.voltage_peak_v", defaults.Voltage, Number(0.1, 1e6), "The peak phase voltage: 0.8165 times the RMS line voltage."),
        Frequency = keys.Read("grid.frequency_hz", defaults.Frequency, Number(1, 5000), "The grid's frequency."),
        Events = new GridEvents
        {
            Magnitude = Percent(keys, "magnitude", 100, "The voltage over time, of voltage_peak_v. Less than 100 is a sag."),
            PhaseDegrees = keys.Read("grid.phase_deg", (Profile)0, Profile(Limits.Around(1e6)), "A shift of the voltage's angle. A step is a phase jump, and a ramp a change of frequency."),
            Distortions = [.. GridEvents.Orders.Select(order => order == -1
                ? Percent(keys, "unbalance", 0, "The negative sequence, of voltage_peak_v.")
                : Percent(keys, $"harmonic{Math.Abs(order)}", 0, $"Harmonic {Math.Abs(order)}, of voltage_peak_v."))],
        },
    };

    private static Profile Percent(KeyReader keys, string name, double fallback, string meaning) =>
        new(keys.Read($"grid.{name}_percent", (Profile)fallback, Profile(new Limits(0, 200)), meaning).Points.Select(point => (point.Time, point.Value / 100)));
}
