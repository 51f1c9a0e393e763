namespace SphereMpc.Studies;

/// <summary>What a profile measures, and the units in which a file may give it.</summary>
/// <param name="Suffix">How a key in its own unit ends.</param>
/// <param name="Units">Each unit's size in that one, and its spellings between spaces. The first spelling is the one for messages.</param>
internal sealed record Quantity(string Suffix, params (decimal Size, string Spellings)[] Units)
{
    /// <summary>The size of a spelling that could be two units.</summary>
    public const decimal Unclear = 0;

    private const decimal Pi = 3.1415926535897932384626433833m, Foot = 0.3048m;

    // Milli and mega differ only in their letter case, so other cases of these are unclear.
    private static readonly string[] CaseMatters = ["mw", "mvar", "mnm", "mv"];

    private readonly Dictionary<string, decimal> sizes = Units
        .SelectMany(unit => unit.Spellings.Split(' ').Select(spelling => (Key: Folded(spelling), unit.Size)))
        .DistinctBy(spelling => spelling.Key)
        .ToDictionary();

    public static Quantity Time { get; } = new(
        "_s",
        (1, "s sec secs second seconds sek sekunden"),
        (1e-3m, "ms msec millis millisecond milliseconds"),
        (1e-6m, "µs usec micros microsecond microseconds"),
        (1e-9m, "ns nanosecond nanoseconds"),
        (60, "min mins minute minutes minuten"),
        (3600, "h hr hrs hour hours"),
        (86400, "days"),
        (Unclear, "m"));

    public static Quantity PerUnit { get; } = new("_pu", (1, "pu per-unit"), (0.01m, "% percent pct"));

    /// <summary>All that a key's values can be.</summary>
    public static IReadOnlyList<Quantity> OfValues { get; } =
    [
        new("_m_s", (1, "m/s ms-1 mps m/sec meters/second metres/second"), (1 / 3.6m, "km/h kph kmph km/hr kmh-1"), (0.44704m, "mph mi/h"), (1852m / 3600, "kn kt kts knot knots"), (Foot, "ft/s fps"), (0.01m, "cm/s")),
        new("_rpm", (1, "rpm 1/min min-1 r/min U/min rev/min tr/min"), (1000, "krpm"), (30 / Pi, "rad/s rad/sec rads-1 radps"), (60, "rps rev/s")),
        new("_nm", (1, "N·m"), (1000, "kN·m"), (1e6m, "MN·m"), (1e-3m, "mN·m"), (4.4482216152605m * Foot, "lbf·ft lb·ft ft·lbf ft·lb"), (Unclear, "mnm")),
        new("_w", (1, "W watt watts"), (1000, "kW"), (1e6m, "MW"), (1e-3m, "mW"), (Unclear, "mw")),
        new("_var", (1, "var"), (1000, "kvar"), (1e6m, "Mvar MVAr MVAR MVar"), (Unclear, "mvar")),
        new("_v", (1, "V volt volts"), (1000, "kV"), (1e-3m, "mV"), (Unclear, "mv")),
        new("_deg", (1, "deg ° degree degrees"), (180 / Pi, "rad radian radians")),
        new("_percent", (1, "% percent pct"), (100, "pu per-unit")),
        PerUnit,
    ];

    public string Symbol => Symbols.First();

    public IEnumerable<string> Symbols => Units.Where(unit => unit.Size != Unclear).Select(unit => unit.Spellings.Split(' ')[0]);

    /// <summary>Null for a key whose unit is the user's own.</summary>
    public static Quantity? OfKey(string key) => OfValues.FirstOrDefault(quantity => key.EndsWith(quantity.Suffix, StringComparison.Ordinal));

    /// <summary>A unit's size, however it is spaced and punctuated; null if it is none of this quantity's.</summary>
    public decimal? SizeOf(string unit) => sizes.TryGetValue(Folded(unit), out decimal size) ? size : null;

    private static string Folded(string unit)
    {
        string bare = string.Concat(unit.Replace('µ', 'u').Replace('μ', 'u').Replace('¹', '1').Where(letter => char.IsLetterOrDigit(letter) || letter is '%' or '°'));
        return CaseMatters.Contains(bare, StringComparer.OrdinalIgnoreCase) ? bare : bare.ToLowerInvariant();
    }
}
