namespace SphereMpc.Studies;

/// <summary>A key as a builder declared it, and the value that it took.</summary>
/// <param name="Key">The dotted key.</param>
/// <param name="Value">The value in force, as TOML; null for an optional key that is not set.</param>
/// <param name="Default">The default as TOML, or in words for an optional key.</param>
/// <param name="Allowed">The values that it takes, in words.</param>
/// <param name="Meaning">One line of documentation.</param>
internal sealed record KeyEntry(string Key, string? Value, string Default, string Allowed, string Meaning)
{
    public string Table => TableOf(Key);

    public string Name => NameOf(Key);

    public static string TableOf(string key) => key[..Math.Max(0, key.LastIndexOf('.'))];

    public static string NameOf(string key) => key[(key.LastIndexOf('.') + 1)..];
}
