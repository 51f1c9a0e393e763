using System.Globalization;
using System.Text.RegularExpressions;
using static System.FormattableString;

namespace SphereMpc.Studies;

/// <summary>Reads the values of one --vary: TOML values and ranges, between commas.</summary>
internal static partial class ValueList
{
    public const int MostValues = 100_000;

    /// <summary>The values in order, each in its <see cref="Plain"/> form.</summary>
    /// <exception cref="InputException">The list is malformed or too long. Whether the key takes the values is not checked.</exception>
    public static string[] Parse(string key, string list)
    {
        string[] values = [.. Split(key, list).SelectMany(item => RangeStart().IsMatch(item) ? Range(key, item) : [Plain(item)]).Take(MostValues + 1)];
        return values.Length <= MostValues ? values : throw Refusal(key, Invariant($"has more than the limit of {MostValues:n0} values. Take a larger step."));
    }

    /// <summary>Whether two texts are one value, as 0.10 and 1e-1 are. No key tells letter cases apart.</summary>
    public static bool AreSame(string first, string second) => first == second || Plain(first).Equals(Plain(second), StringComparison.OrdinalIgnoreCase);

    /// <summary>The usual spelling of a value, which --set reads as the same value.</summary>
    public static string Plain(string text) => Spell(TomlSettings.OfOption("", text, VariedKey.Origin).Value) ?? text.Trim();

    private static string? Spell(object? value) => value switch
    {
        double number when double.IsFinite(number) => TomlText.Of(number == 0 ? 0 : number),
        bool flag => KeyType.Boolean.Write(flag),
        string word when Word().IsMatch(word) && TomlSettings.OfOption("", word, VariedKey.Origin).Value is string => word,
        object?[] items when items.Select(item => item is string ? null : Spell(item)).ToArray() is { } parts && !parts.Contains(null) => $"[{string.Join(", ", parts)}]",
        _ => null,
    };

    private static IEnumerable<string> Split(string key, string list)
    {
        int depth = 0, start = 0;
        char? quote = null;
        for (int index = 0; index < list.Length && depth >= 0; index++)
        {
            char letter = list[index];
            if (quote == '"' && letter == '\\')
            {
                index++;
            }
            else if (quote is not null)
            {
                quote = letter == quote ? null : quote;
            }
            else if (letter == ',' && depth == 0)
            {
                yield return Item(start..index);
                start = index + 1;
            }
            else
            {
                quote = letter is '"' or '\'' ? letter : null;
                depth += letter switch { '[' or '{' => 1, ']' or '}' => -1, _ => 0 };
            }
        }
        yield return depth == 0 && quote is null ? Item(start..) : throw Refusal(key, "has a bracket or quote without its partner. Put the whole of KEY=A,B,C in quotes for the shell.");

        string Item(Range place) => list[place].Trim() is { Length: > 0 } item ? item : throw Refusal(key, "has an empty value. Write A,B,C with no space and no comma to spare.");
    }

    /// <summary>Counts in decimal, where 0.1 + 0.2 is 0.3.</summary>
    private static IEnumerable<string> Range(string key, string text)
    {
        string range = $"has the range {Spelling.Excerpt(text)}";
        (decimal first, decimal step, decimal last) = text.Split(':').Select(Exact).ToArray() switch
        {
            [{ } from, { } to] => (from, 1m, to),
            [{ } from, { } by, { } to] => (from, by, to),
            _ => throw Refusal(key, $"{range}, which is not FIRST:LAST or FIRST:STEP:LAST in numbers below 1e15 with at most 28 decimals."),
        };
        if (step == 0 || Math.Sign(last - first) == -Math.Sign(step))
            throw Refusal(key, $"{range}, whose step does not lead from its first value to its last. The order is FIRST:STEP:LAST.");
        for (decimal value = first; step > 0 ? value <= last : value >= last; value += step)
            yield return TomlText.Of(value == 0 ? 0 : ToDouble(value));
    }

    private static decimal? Exact(string text) =>
        decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal number) && Math.Abs(number) < 1e15m
        && ToDouble(number) == double.Parse(text, NumberStyles.Float, CultureInfo.InvariantCulture) ? number : null;

    /// <summary>A cast does not always give the nearest double.</summary>
    private static double ToDouble(decimal number) => double.Parse(number.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    private static InputException Refusal(string key, string reason) => new($"{VariedKey.Origin}: {Spelling.Excerpt(key)} {reason}");

    [GeneratedRegex(@"\A[A-Za-z][A-Za-z0-9_-]*\z")]
    private static partial Regex Word();

    [GeneratedRegex(@"\A[-+0-9.eE ]*:")]
    private static partial Regex RangeStart();
}
