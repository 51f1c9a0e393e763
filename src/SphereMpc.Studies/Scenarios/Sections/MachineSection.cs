using static SphereMpc.Studies.KeyType;

namespace SphereMpc.Studies;

/// <summary>The keys of a permanent-magnet machine.</summary>
internal static class MachineSection
{
    public static MachineParameters Read(KeyReader keys, MachineParameters defaults) => defaults with
    {
        Resistance = keys.Read("machine.resistance_ohm", defaults.Resistance, Number(0, 1000), "The stator resistance of a phase."),
        Inductance = keys.Read("machine.inductance_h", defaults.Inductance, Number(1e-7, 10), "The stator inductance of a phase."),
        Flux = keys.Read("machine.flux_wb", defaults.Flux, Number(1e-5, 1000), "The peak flux linkage of the magnets."),
        PolePairs = keys.Read("machine.pole_pairs", defaults.PolePairs, Integer(1, 500), "The number of pole pairs."),
    };
}
