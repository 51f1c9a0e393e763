using static SphereMpc.Studies.KeyType;

namespace SphereMpc.Studies;

/// <summary>The keys of the nameplate. They come first, since other keys may be given in per unit of it.</summary>
internal static class RatingsSection
{
    public const string Needed = "ratings.line_voltage_rms_v, ratings.current_rms_a and ratings.frequency_hz";

    /// <summary>Reads the ratings, which a system without defaults for them may leave unset.</summary>
    public static void Read(KeyReader keys, Ratings? defaults, int polePairs)
    {
        double? Rated(string name, double? fallback, Limits limits, string meaning) => fallback is { } value
            ? keys.Read($"ratings.{name}", value, Number(limits), meaning)
            : keys.Optional($"ratings.{name}", "no per-unit keys", Number(limits), meaning);
        double? voltage = Rated("line_voltage_rms_v", defaults?.LineVoltage, new(0.1, 1e6), "The rated RMS voltage between lines.");
        double? current = Rated("current_rms_a", defaults?.Current, new(1e-3, 1e6), "The rated RMS current.");
        double? frequency = Rated("frequency_hz", defaults?.Frequency, new(1, 5000), "The rated electrical frequency.");
        double powerFactor = keys.Read("ratings.power_factor", defaults?.PowerFactor ?? 1, Number(0.1, 1), "The rated power over the rated apparent power, for the base of torque.");
        int givenPairs = keys.Find(MachineSection.PolePairsKey) is { } pairs ? MachineSection.PolePairs.Read(pairs) : polePairs;
        if ((voltage, current, frequency) is ({ } volts, { } amperes, { } hertz))
            keys.Ratings = new Ratings(volts, amperes, hertz, powerFactor, givenPairs);
    }
}
