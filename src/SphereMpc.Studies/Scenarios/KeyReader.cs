namespace SphereMpc.Studies;

/// <summary>
/// Lets a builder declare and read a key in one call. A builder reads every key of its system every time, so the log of
/// those calls tells which keys are unknown, and gives the resolved scenario and the reference tables.
/// </summary>
/// <param name="given">What the user gave. Of two settings of one key, the later counts.</param>
/// <param name="source">The scenario's file or built-in name, for messages about a key that is not set.</param>
internal sealed partial class KeyReader(IReadOnlyList<Setting> given, string source)
{
    private readonly List<Setting> settings = [.. given];
    private readonly OrderedDictionary<string, KeyEntry> entries = [];
    private readonly OrderedDictionary<string, object?> values = [];
    private readonly List<string> warnings = [];
    private readonly List<ProfileGap> gaps = [];
    private int points;

    /// <summary>The keys read so far, in order.</summary>
    public IReadOnlyList<KeyEntry> Entries => entries.Values;

    public IReadOnlyList<string> Warnings => warnings;

    /// <summary>What the keys read so far say about the run, for judging and drawing it.</summary>
    public Expectations Expectations { get; set; } = new();

    /// <summary>What the keys that end in _pu refer to, once it has been read.</summary>
    public Ratings? Ratings { get; set; }

    /// <summary>The keys read so far that hold a profile.</summary>
    public IEnumerable<(string Key, Profile Profile)> Profiles => values.Where(pair => pair.Value is Profile).Select(pair => (pair.Key, (Profile)pair.Value!));

    public T Read<T>(string key, T fallback, KeyType<T> type, string meaning)
    {
        T value = Find(key) is { } setting ? Take(setting, type) : fallback;
        Log(key, value, type.Write(fallback), type, meaning);
        return value;
    }

    /// <summary>Reads a key that may stay unset. <paramref name="otherwise"/> says in words what holds then.</summary>
    public T? Optional<T>(string key, string otherwise, KeyType<T> type, string meaning)
        where T : struct
    {
        T? value = Find(key) is { } setting ? Take(setting, type) : null;
        Log(key, value, otherwise, type, meaning);
        return value;
    }

    /// <summary>Reads a profile, list or matrix that may stay unset.</summary>
    public T? OptionalObject<T>(string key, string otherwise, KeyType<T> type, string meaning)
        where T : class
    {
        T? value = Find(key) is { } setting ? Take(setting, type) : null;
        Log(key, value, otherwise, type, meaning);
        return value;
    }

    /// <summary>The value in force; null for a key that is unset, or has not been read.</summary>
    public object? ValueOf(string key) => values.GetValueOrDefault(key);

    /// <summary>What the user gave for a key, if anything, in its own unit or in per unit.</summary>
    public Setting? Find(string key)
    {
        string? twin = Ratings.TwinOf(key);
        Setting[] found = [.. settings.Where(setting => setting.Key == key || setting.Key == twin)];
        if (found.Where(setting => !setting.IsOption).DistinctBy(setting => setting.Key).ToArray() is [Setting first, Setting second])
            throw second.Refusal($"{first.Key} is set too, at {first.Origin}. Keep one of them.");
        if (found is not [.., Setting last] || last.Key == key)
            return found.LastOrDefault();
        double scale = Ratings?.BaseOf(key) ?? throw last.Refusal($"per unit needs {RatingsSection.Needed}.");
        return last with { Scale = scale, Text = FormattableString.Invariant($"{last.Text} (1 is {scale:g5} in {key})") };
    }

    /// <summary>The error for a key that is in range but does not fit the others. The reason reads on from "but".</summary>
    public InputException Refusal(string key, string reason) => SettingOf(key).Refusal(reason);

    /// <summary>Warns of each of these keys that is off its default, since the run ignores it unless a condition holds.</summary>
    public void WarnUnused(string condition, params IEnumerable<string> keys)
    {
        Unused.UnionWith(keys);
        foreach (string key in keys.Where(IsOffDefault))
            Warn(key, $"it has no effect unless {condition}.");
    }

    /// <summary>Notes a value that is allowed but unlikely to be meant. The reason reads on from "but".</summary>
    public void Warn(string key, string reason) => warnings.Add(Refusal(key, reason).Message);

    /// <summary>Notes what is odd about a file that a key names.</summary>
    public void Warn(string message) => warnings.Add(message);

    /// <summary>Has the run warn if it leaves one of these.</summary>
    public void Expect(params SignalRange[] ranges) => Expectations = Expectations with { Ranges = [.. Expectations.Ranges, .. ranges] };

    public void RefuseUnknownKeys()
    {
        warnings.AddRange(settings.Select(setting => KeyAdvice.OfEmptyTable(setting, Entries)).OfType<string>());
        if (settings.Where(setting => !setting.IsEmptyTable || setting.IsOption).FirstOrDefault(setting => !entries.ContainsKey(setting.Key) && !entries.Keys.Any(key => Ratings.TwinOf(key) == setting.Key)) is { } unknown)
            throw new InputException($"{unknown.Origin}: unknown key '{Spelling.Excerpt(unknown.Key)}'. {KeyAdvice.For(unknown.Key, Entries)}");
    }

    private T Take<T>(Setting setting, KeyType<T> type)
    {
        T value = type.Read(setting with { OnGap = gaps.Add });
        warnings.AddRange(setting.File?.Loaded?.Warnings.Except(warnings).ToArray() ?? []);
        if (value is Profile profile && setting.Value is not double && (points += profile.Points.Count()) > ProfileKeys.MostPointsInAll)
            throw setting.Refusal($"the profiles of a scenario have at most {ProfileKeys.MostPointsInAll} points together. Resample them.");
        return value;
    }

    private void Log<T>(string key, object? value, string fallback, KeyType<T> type, string meaning)
    {
        values.Add(key, value);
        entries.Add(key, new KeyEntry(key, value is T known ? new(() => type.Write(known)) : null, fallback, type.Allowed, meaning));
        if (value is Profile)
            entries[key] = entries[key] with { Meaning = meaning + ProfileKeys.Source(Find(key)) };

        // The duration may be read before a profile or after it.
        if (ValueOf("simulation.duration_s") is double duration && gaps.Find(gap => gap.After < duration) is { } used)
            throw new InputException(used.Refusal);
    }

    private Setting SettingOf(string key) => Find(key) ?? new Setting(key, null, $"{entries[key].Default} by default", source);
}
