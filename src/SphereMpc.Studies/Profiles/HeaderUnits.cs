using System.Text.RegularExpressions;

namespace SphereMpc.Studies;

/// <summary>Finds the unit that a header gives a column: in brackets, among the name's words, or in a row of its own.</summary>
internal static partial class HeaderUnits
{
    private const int MostWordsInUnit = 3;

    /// <summary>Units that no factor converts, or that belong to no profile.</summary>
    private static readonly string[] Unusable = ["bft", "beaufort", "hz", "hp", "va", "kva", "mva", "kwh", "mv", "mw", "mvar", "mnm"];

    /// <summary>What the column's numbers must be multiplied by, to be in the quantity's own unit.</summary>
    public static decimal Factor(CsvLayout layout, CsvColumn column, Quantity quantity, string key, Action<string> warn)
    {
        string bare = WithoutBrackets(column.Name);
        string[] stated = [.. Bracket().Matches(column.Name).Select(match => match.Groups[1].Value).Concat(column.Notes).Where(text => text.Trim(' ', '-').Length > 0)];
        decimal[] sizes = [.. stated.Concat(UnitsAmong(bare, quantity)).Select(quantity.SizeOf).OfType<decimal>().Distinct()];
        if (sizes is [not Quantity.Unclear])
            return sizes[0];

        string? strange = sizes.Length > 0 ? string.Join(' ', [column.Name, .. column.Notes]) : stated.FirstOrDefault() ?? ForeignUnit(bare);
        if (strange is not null)
        {
            string twin = quantity == Quantity.PerUnit ? " For SI values, use the key that ends in their unit."
                : quantity != Quantity.Time && Quantity.PerUnit.SizeOf(strange) is not null && Ratings.TwinOf(key) is { } perUnit ? $" For per unit, use {perUnit}."
                : "";
            throw layout.Header!.Refusal(
                $"the unit of {column} seems to be '{Spelling.Excerpt(strange)}', but {(quantity == Quantity.Time ? "time" : key)} takes {Spelling.List(quantity.Symbols, "or")}. Put one of those in brackets after the name.{twin}");
        }
        foreach (CsvLine title in layout.Titles)
        {
            if (UnitsAmong(title.Text, quantity).FirstOrDefault(unit => unit.Length > 1 && quantity.SizeOf(unit) != 1) is { } mentioned)
            {
                warn(title.Remark($"this line mentions '{mentioned}', but {column} has no unit and is read in {quantity.Symbol}. Put its unit in the header, in brackets."));
                break;
            }
        }
        return 1;
    }

    /// <summary>For a key in the user's own unit, where a prefix such as that of mV cannot be checked.</summary>
    public static void WarnOfPrefix(CsvLayout layout, CsvColumn column, string key, Action<string> warn)
    {
        if (PrefixedUnit().Match(string.Join(' ', [column.Name, .. column.Notes])) is { Success: true } unit)
            warn(layout.Header!.Remark($"{column} is in {unit.Value}, but {key} has the model's own unit, so its numbers are not converted."));
    }

    /// <summary>Whether a cell is nothing but a unit.</summary>
    public static bool IsUnit(string cell) => cell is "-" or ['(' or '[', .., ')' or ']'] || Quantity.OfValues.Append(Quantity.Time).Any(quantity => quantity.SizeOf(cell) is not null);

    public static bool HasTimeUnit(CsvColumn column) => column.Notes.Prepend(column.Name).Any(text => UnitsAmong(text, Quantity.Time).Count > 0);

    /// <summary>A key's name less the unit that ends it.</summary>
    public static string WithoutUnit(string name) => name[..^(Quantity.OfKey(name)?.Suffix.Length ?? 0)];

    public static string WithoutBrackets(string name) => Bracket().Replace(name, " ");

    /// <summary>Splits at punctuation and at capitals, as in wind_speed and windSpeed.</summary>
    public static string[] Words(string text) => [.. Word().Matches(text).Select(word => word.Value)];

    /// <summary>The longest runs of words that spell a unit, so that km_h is not also hours.</summary>
    private static List<string> UnitsAmong(string text, Quantity quantity)
    {
        string[] words = Words(text);
        List<string> units = [];
        for (int start = 0; start < words.Length; start++)
        {
            for (int count = Math.Min(MostWordsInUnit, words.Length - start); count > 0; count--)
            {
                if (string.Concat(words.AsSpan(start, count)) is string unit && quantity.SizeOf(unit) is not null)
                {
                    units.Add(unit);
                    start += count - 1;
                    break;
                }
            }
        }
        return units;
    }

    /// <summary>A single letter is more often a symbol, as v is for the wind.</summary>
    private static string? ForeignUnit(string name) =>
        Quantity.OfValues.SelectMany(quantity => UnitsAmong(name, quantity)).FirstOrDefault(unit => unit.Length > 1 || !char.IsLetter(unit[0]))
        ?? Words(name).Intersect(Unusable, StringComparer.OrdinalIgnoreCase).FirstOrDefault()
        ?? (UnitAtEnd().Match(name.TrimEnd()) is { Success: true } end ? end.Value : null);

    [GeneratedRegex(@"[(\[{（［]([^()\[\]{}（）［］]*)[)\]}）］]")]
    private static partial Regex Bracket();

    [GeneratedRegex(@"[%°]|\d+\p{L}*|\p{Lu}?\p{Ll}+\d*|\p{Lu}+(?!\p{Ll})\d*|\p{L}+")]
    private static partial Regex Word();

    [GeneratedRegex(@"(?<= in )\S{1,20}\z|\S{0,20}/ ?\S{1,20}\z", RegexOptions.IgnoreCase)]
    private static partial Regex UnitAtEnd();

    [GeneratedRegex(@"(?<!\p{L})[mkMµμu](V|A|W|Nm|Wb|Hz|m)(?!\p{L})")]
    private static partial Regex PrefixedUnit();
}
