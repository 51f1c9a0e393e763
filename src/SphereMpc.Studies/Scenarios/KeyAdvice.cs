namespace SphereMpc.Studies;

/// <summary>Guesses what a user meant by an unknown key.</summary>
internal static class KeyAdvice
{
    private static readonly string[] Units = ["a", "f", "h", "hz", "m", "m2", "m3", "nm", "ohm", "rad", "rpm", "s", "v", "var", "w", "wb"];

    /// <summary>A warning of an empty table that the system lacks, as another system's may be; else null.</summary>
    /// <exception cref="InputException">Its name is a slip for one that the system has.</exception>
    public static string? OfEmptyTable(Setting setting, IReadOnlyList<KeyEntry> known)
    {
        if (!setting.IsEmptyTable || known.Any(entry => entry.Key.StartsWith($"{setting.Key}.", StringComparison.Ordinal)))
            return null;
        string problem = $"{setting.Origin}: unknown table '{Spelling.Excerpt(setting.Key)}'.";
        return Spelling.Nearest(setting.Key, known.SelectMany(entry => new[] { entry.Table, entry.Key })) is { } nearest
            ? throw new InputException($"{problem} Did you mean {nearest}?")
            : $"{problem} It is empty, so it has no effect.";
    }

    public static string For(string key, IReadOnlyList<KeyEntry> known)
    {
        if (known.FirstOrDefault(entry => entry.Key == KeyEntry.TableOf(key) && entry.IsProfile) is { } profile)
            return $"Give a profile's table whole, as in {profile.Key} = {{ file = \"log.csv\", column = 2 }}.";
        string name = KeyEntry.NameOf(key).Replace('-', '_');
        if (name.EndsWith("pu", StringComparison.Ordinal) || name.EndsWith("_p_u", StringComparison.Ordinal))
        {
            string stem = $"{key[..(key.Contains('_') ? key.LastIndexOf('_') : key.Length)]}_";
            if (known.FirstOrDefault(entry => entry.Key.StartsWith(stem, StringComparison.Ordinal) && !entry.Key[stem.Length..].Contains('_') && Ratings.TwinOf(entry.Key) is null) is { } plain)
                return $"Use {plain.Key}, which has no form in per unit.";
            known = [.. known.Select(entry => entry with { Key = Ratings.TwinOf(entry.Key) ?? entry.Key })];
        }
        string[] tables = [.. known.Select(entry => entry.Table).Where(table => table.Length > 0).Distinct()];
        string table = Spelling.Nearest(KeyEntry.TableOf(key), tables) ?? KeyEntry.TableOf(key);
        KeyEntry[] neighbours = [.. known.Where(entry => entry.Table == table)];

        KeyEntry[] guesses = new[] { Misspelt(name, neighbours), SameStart(name, neighbours), Misspelt(name, known), SameStart(name, known) }
            .FirstOrDefault(found => found.Length > 0, []);
        if (tables.Contains(key))
            return $"It is a table, with the keys {Names(known.Where(entry => entry.Table == key))}.";
        if (guesses.Length > 0)
            return $"Did you mean {Spelling.List(guesses.Select(entry => entry.Key), "or")}?{(guesses.All(entry => HasAnotherUnit(name, entry)) ? " Give its value in the unit that ends its name." : "")}";
        return table.Length > 0 && neighbours.Length > 0
            ? $"The keys of [{table}] are {Names(neighbours)}."
            : $"The tables are {Spelling.List(tables, "and")}.";
    }

    private static string Names(IEnumerable<KeyEntry> entries) => Spelling.List(entries.Select(entry => entry.Name), "and");

    private static KeyEntry[] Misspelt(string name, IReadOnlyList<KeyEntry> among)
    {
        string? nearest = Spelling.Nearest(name, among.Select(entry => entry.Name));
        return [.. among.Where(entry => entry.Name == nearest)];
    }

    /// <summary>The keys that share the most leading words with the name, as the same key in another unit does.</summary>
    private static KeyEntry[] SameStart(string name, IReadOnlyList<KeyEntry> among) =>
    [
        .. among.GroupBy(entry => entry.Name.Split('_').Zip(name.Split('_')).TakeWhile(words => words.First == words.Second).Count())
            .Where(same => same.Key > 0)
            .MaxBy(same => same.Key) ?? Enumerable.Empty<KeyEntry>(),
    ];

    private static bool HasAnotherUnit(string name, KeyEntry entry) =>
        entry.Name.Split('_')[^1] is string unit && Units.Contains(unit) && name.Split('_')[^1] != unit;
}
