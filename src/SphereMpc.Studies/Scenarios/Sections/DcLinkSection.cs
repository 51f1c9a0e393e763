using static SphereMpc.Studies.KeyType;

namespace SphereMpc.Studies;

/// <summary>The keys of a link of two capacitors.</summary>
internal static class DcLinkSection
{
    public const string Floating = "dc_link.midpoint is \"floating\"";

    private const string ImbalanceKey = "dc_link.initial_imbalance_v";

    public static Limits Voltages { get; } = new(1, 1e6);

    /// <summary>A link whose sum a source holds.</summary>
    public static DcLinkParameters ReadSupplied(KeyReader keys, DcLinkParameters defaults)
    {
        const string levelsKey = "dc_link.levels";
        DcLinkParameters link = Read(keys, defaults) with
        {
            Kind = keys.Read("dc_link.midpoint", defaults.Kind, Choice([("fixed", LinkKind.Ideal), ("floating", LinkKind.FloatingMidpoint)]), "Whether sources hold every level, or only the sum."),
            Levels = keys.Read(levelsKey, defaults.Levels, Integer(2, 9), "The levels of each leg, evenly spaced from rail to rail."),
        };
        if (link.Kind == LinkKind.Ideal)
            keys.WarnUnused(Floating, "dc_link.capacitance_f", ImbalanceKey);
        return link.Levels == 3 || link.Kind == LinkKind.Ideal ? link : throw keys.Refusal(levelsKey, $"there are three levels when {Floating}.");
    }

    public static DcLinkParameters Read(KeyReader keys, DcLinkParameters defaults)
    {
        DcLinkParameters link = defaults with
        {
            Voltage = keys.Read("dc_link.voltage_v", defaults.Voltage, Number(Voltages), "The nominal voltage across both capacitors, and the one at time zero."),
            Capacitance = keys.Read("dc_link.capacitance_f", defaults.Capacitance, Number(1e-7, 100), "The capacitance of each of the two capacitors."),
            InitialImbalance = keys.Read(ImbalanceKey, defaults.InitialImbalance, Number(Limits.Around(Voltages.Max)), "Vo at time zero: the upper capacitor's voltage less the lower one's."),
        };
        return Math.Abs(link.InitialImbalance) < link.Voltage
            ? link
            : throw keys.Refusal(ImbalanceKey, $"its magnitude must be less than dc_link.voltage_v, which is {TomlText.Of(link.Voltage)}.");
    }
}
