using static SphereMpc.Studies.KeyType;

namespace SphereMpc.Studies;

/// <summary>The keys of a grid behind an RL filter.</summary>
internal static class GridSection
{
    public static GridParameters Read(KeyReader keys, GridParameters defaults) => defaults with
    {
        Resistance = keys.Read("grid.resistance_ohm", defaults.Resistance, Number(0, 1000), "The filter's resistance in a phase."),
        Inductance = keys.Read("grid.inductance_h", defaults.Inductance, Number(1e-7, 10), "The filter's inductance in a phase."),
        Voltage = keys.Read("grid.voltage_peak_v", defaults.Voltage, Number(0.1, 1e6), "The peak phase voltage: 0.8165 times the RMS line voltage."),
        Frequency = keys.Read("grid.frequency_hz", defaults.Frequency, Number(1, 5000), "The grid's frequency."),
    };
}
