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
    public static KeyType<bool> Boolean { get; } = new(
        "true or false",
        setting => setting.Value as bool? ?? throw setting.Refusal("it must be true or false, without quotes."),
        flag => flag ? "true" : "false");

    public static KeyType<double> Number(double min, double max) => Number(new Limits(min, max));

    public static KeyType<double> Number(Limits limits) =>
        new($"a number {limits}", setting => NumberOf(setting, limits, $"a number {limits.Over(setting.Scale)}"), TomlText.Of);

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

    /// <summary>A constant, points of time and value, or a CSV file of them.</summary>
    public static KeyType<Profile> Profile(Limits limits) => new(
        $"a profile {limits}",
        setting => ProfileKeys.Read(setting, limits) ?? NumberOf(setting, limits, $"a number {limits.Over(setting.Scale)}, points such as [[time_s, value], [time_s, value]], or a CSV file"),
        TomlText.Of);

    private static double NumberOf(Setting setting, Limits limits, string allowed) => setting.Value switch
    {
        double number when limits.Contains(number * setting.Scale) => number * setting.Scale,
        double number when number < limits.Min && limits.WhyNotLess is { } why => throw setting.Refusal($"it must be {allowed}. {why}"),
        double number => throw setting.Refusal($"it must be {allowed}.{Prefixes.Advice(setting.Key, number, limits)}"),
        string text when TomlSettings.DecimalComma().IsMatch(text) => throw setting.Refusal($"it must be {allowed}. Use a decimal point, not a comma."),
        string text when double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _) => throw setting.Refusal($"it must be {allowed}. Remove the quotes."),
        _ => throw setting.Refusal($"it must be {allowed}."),
    };
}
