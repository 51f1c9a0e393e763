using static SphereMpc.Studies.KeyType;

namespace SphereMpc.Studies;

/// <summary>The keys of a permanent-magnet machine.</summary>
internal static class MachineSection
{
    public const string PolePairsKey = "machine.pole_pairs";

    public static Limits Resistances { get; } = new(0, 1000);

    public static Limits Inductances { get; } = new(1e-7, 10);

    public static KeyType<int> PolePairs { get; } = Integer(1, 500);

    public static MachineParameters Read(KeyReader keys, MachineParameters defaults)
    {
        const string key = "machine.quadrature_inductance_h", meaning = "Lq, the inductance across the magnets.";
        return defaults with
        {
            Resistance = keys.Read("machine.resistance_ohm", defaults.Resistance, Number(Resistances), "The stator resistance of a phase."),
            Inductance = keys.Read("machine.inductance_h", defaults.Inductance, Number(Inductances), "The stator inductance of a phase: Ld, if the machine is salient."),
            SalientInductance = defaults.SalientInductance is { } salient
                ? keys.Read(key, salient, Number(Inductances), meaning)
                : keys.Optional(key, "the same as inductance_h", Number(Inductances), meaning),
            Flux = keys.Read("machine.flux_wb", defaults.Flux, Number(1e-5, 1000), "The peak flux linkage of the magnets."),
            PolePairs = ReadPolePairs(keys, defaults.PolePairs),
        };
    }

    public static int ReadPolePairs(KeyReader keys, int fallback) => keys.Read(PolePairsKey, fallback, PolePairs, "The number of pole pairs.");
}
