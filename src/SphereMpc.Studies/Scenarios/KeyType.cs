using System.Globalization;
using System.Text.Json;

namespace SphereMpc.Studies;

/// <summary>A sort of value that a key takes.</summary>
/// <param name="Allowed">The values in words, to follow "it must be".</param>
/// <param name="Read">Converts a user's setting, or throws its <see cref="Setting.Refusal"/>.</param>
/// <param name="Write">Gives a value as TOML.</param>
internal sealed record KeyType<T>(string Allowed, Func<Setting, T> Read, Func<T, string> Write);

/// <summary>The sorts of value that keys take.</summary>
internal static class KeyType
{
    public const int MaxProfilePoints = 100_000;

    private static readonly Limits ProfileTimes = new(0, 1e6);

    public static KeyType<bool> Boolean { get; } = new(
        "true or false",
        setting => setting.Value as bool? ?? throw setting.Refusal("it must be true or false, without quotes."),
        flag => flag ? "true" : "false");

    public static KeyType<double> Number(double min, double max) => Number(new Limits(min, max));

    public static KeyType<double> Number(Limits limits) =>
        new($"a number {limits}", setting => NumberOf(setting, limits, $"a number {limits}"), TomlText.Of);

    /// <summary>A whole number, which may be written as 3.0 or 1e6, as scripts tend to.</summary>
    public static KeyType<long> Long(long min, long max)
    {
        Limits limits = new(min, max);
        string allowed = $"a whole number {limits}";
        return new(
            allowed,
            setting => NumberOf(setting, limits, allowed) is double number && double.IsInteger(number) ? (long)number : throw setting.Refusal($"it must be {allowed}."),
            number => number.ToString(CultureInfo.InvariantCulture));
    }

    public static KeyType<int> Integer(int min, int max)
    {
        KeyType<long> whole = Long(min, max);
        return new(whole.Allowed, setting => (int)whole.Read(setting), number => whole.Write(number));
    }

    /// <summary>The members of an enumeration, named in lower case with hyphens.</summary>
    public static KeyType<T> Choice<T>()
        where T : struct, Enum => Choice([.. Enum.GetValues<T>().Select(value => (JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString()), value))]);

    public static KeyType<T> Choice<T>(IReadOnlyList<(string Name, T Value)> choices)
    {
        string allowed = Spelling.List(choices.Select(choice => $"\"{choice.Name}\""), "or");
        return new(allowed, Read, value => $"\"{choices.First(choice => Equals(choice.Value, value)).Name}\"");

        T Read(Setting setting)
        {
            string word = (setting.Value as string ?? "").Trim();
            foreach ((string name, T value) in choices)
            {
                if (name.Equals(word, StringComparison.OrdinalIgnoreCase))
                    return value;
            }
            string? nearest = Spelling.Nearest(word, choices.Select(choice => choice.Name));
            throw setting.Refusal($"it must be {allowed}.{(nearest is null ? "" : $" Did you mean \"{nearest}\"?")}");
        }
    }

    /// <summary>A constant, or points of time and value.</summary>
    public static KeyType<Profile> Profile(Limits limits) => new(
        $"a profile {limits}",
        setting => setting.Value is object?[] points
            ? ProfileOf(setting, points, limits)
            : NumberOf(setting, limits, $"a number {limits}, or points such as [[time_s, value], [time_s, value]]"),
        TomlText.Of);

    private static double NumberOf(Setting setting, Limits limits, string allowed) => setting.Value switch
    {
        double number when limits.Contains(number * setting.Scale) => number * setting.Scale,
        double number when number < limits.Min && limits.WhyNotLess is { } why => throw setting.Refusal($"it must be {allowed}. {why}"),
        string text when TomlSettings.DecimalComma().IsMatch(text) => throw setting.Refusal($"it must be {allowed}. Use a decimal point, not a comma."),
        string text when double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _) => throw setting.Refusal($"it must be {allowed}. Remove the quotes."),
        _ => throw setting.Refusal($"it must be {allowed}."),
    };

    private static Profile ProfileOf(Setting setting, object?[] items, Limits limits)
    {
        if (items.Length is 0 or > MaxProfilePoints)
            throw setting.Refusal($"a profile has from 1 to {MaxProfilePoints} points.");
        List<(double Time, double Value)> points = [];
        foreach (object? item in items)
        {
            string point = $"point {points.Count + 1}";
            if (item is not object?[] { Length: 2 } pair || pair is not [double time, double value])
                throw setting.Refusal($"{point} is not a pair of numbers. Write [[time_s, value], [time_s, value], ...].");
            if (!ProfileTimes.Contains(time))
                throw setting.Refusal($"the time of {point} must be {ProfileTimes} s.");
            if (!limits.Contains(value *= setting.Scale))
                throw setting.Refusal($"the value of {point} must be {limits}.");
            if (points.Count > 0 && time < points[^1].Time)
                throw setting.Refusal($"time goes backwards at {point}. Put the points in order of time; each is [time_s, value].");
            points.Add((time, value));
        }
        return new Profile(points);
    }
}
