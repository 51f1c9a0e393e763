using static SphereMpc.Studies.KeyType;

namespace SphereMpc.Studies;

/// <summary>The keys of a converter's inductor and capacitor.</summary>
internal static class FilterSection
{
    public static FilterParameters Read(KeyReader keys, FilterParameters example) => example with
    {
        Resistance = keys.Read("filter.resistance_ohm", example.Resistance, Number(MachineSection.Resistances), "The resistance of the converter's inductor."),
        Inductance = keys.Read("filter.inductance_h", example.Inductance, Number(MachineSection.Inductances), "The converter's inductor, L1. The grid's table has an LCL filter's other one."),
        Capacitance = keys.Read("filter.capacitance_f", example.Capacitance, Number(1e-9, 1), "The capacitor C of a phase, in star."),
    };

    public static double ReadVoltageLimit(KeyReader keys) => LimitSection.ReadPeak(
        keys, LimitSection.VoltageKey, "A limit inside the search on the peak of the capacitor's phase voltages.", Signals.CapacitorVoltages);
}
