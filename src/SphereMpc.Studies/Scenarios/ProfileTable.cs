using System.Text.RegularExpressions;

namespace SphereMpc.Studies;

/// <summary>A fault in a profile's file, which matters only to a run that goes past a time in s.</summary>
internal sealed record ProfileGap(double After, string Refusal);

/// <summary>The keys of a table that says how to read a profile's file.</summary>
internal sealed partial class ProfileTable
{
    private const int LastHeaderRow = 1_000_000;

    private static readonly Dictionary<string, string> Meanings = new()
    {
        ["file"] = "a file's name in quotes",
        ["column"] = "the name of the values' column in quotes, or its number from 1",
        ["unit"] = "the values' unit in quotes",
        ["scale"] = "the number that multiplies each value",
        ["header_row"] = "the header's line from 1, or 0 for none",
        ["decimal"] = "the decimal mark, \".\" or \",\"",
        ["time"] = "the name or number of the time's column, or a list of those of the date and time",
        ["time_unit"] = "the time's unit in quotes",
        ["time_format"] = "a pattern such as \"dd/MM/yyyy HH:mm:ss\", \"MM/dd/yyyy h:mm tt\" or \"mm:ss\"",
        ["sample_period_s"] = "the time between rows, from 1e-12 to 1e6 s",
        ["start"] = "the time at which the run starts, as the file writes it: a number, or a stamp in quotes",
    };

    private readonly Setting setting;
    private readonly Dictionary<string, object?> fields;

    /// <exception cref="InputException">A key of the table is unknown, wrong or at odds with another.</exception>
    public ProfileTable(Setting setting, Dictionary<string, object?> fields)
    {
        (this.setting, this.fields) = (setting, fields);
        if (fields.Keys.FirstOrDefault(name => !IsKey(name)) is { } unknown)
        {
            throw setting.Refusal($"a profile has no key '{Spelling.Excerpt(unknown)}'. "
                + (Spelling.Nearest(unknown, Meanings.Keys) is { } nearest
                    ? $"Did you mean {nearest}?"
                    : $"Its keys are {Spelling.List(Meanings.Keys, "and")}."));
        }
        if ((fields.Keys.FirstOrDefault(name => !Fits(name, fields[name])) ?? (File is null ? "file" : null)) is { } wrong)
            throw setting.Refusal($"its {wrong} must be {Meaning(wrong)}.");
        string[][] rivals = [["sample_period_s", "time_format", "time_unit"], ["sample_period_s", "time"]];
        if (rivals.Select(names => names.Intersect(fields.Keys).ToArray()).FirstOrDefault(set => set.Length > 1) is { } both)
            throw setting.Refusal($"{Spelling.List(both, "and")} exclude each other. Keep one.");
    }

    public string Key => setting.Key;

    public string File => (Field("file") as string)!;

    public string? Column => NameOf(Field("column"));

    public double? Scale => Field("scale") as double?;

    public int? HeaderRow => (int?)(Field("header_row") as double?);

    public char? DecimalMark => (Field("decimal") as string)?[0];

    public string[]? Time =>
        Field("time") is { } time ? [.. (time as object?[] ?? [time]).Select(name => NameOf(name)!)] : null;

    public decimal? TimeFactor => Field("time_unit") is string unit ? Quantity.Time.SizeOf(unit) : null;

    public string? TimeFormat => Field("time_format") as string;

    public decimal? SamplePeriod => (decimal?)(Field("sample_period_s") as double?);

    public string? Start => NameOf(Field("start"));

    public static bool IsKey(string name) => Meanings.ContainsKey(name);

    public decimal? StartNumber() => Field("start") switch
    {
        null => null,
        double number => CsvNumbers.Exact(TomlText.Of(number)),
        _ => throw setting.Refusal("the file's times are numbers, so its start must be one, without quotes."),
    };

    /// <summary>The size of the values' unit: the table's own, or else the header's.</summary>
    public decimal Factor(Func<decimal> ofHeader)
    {
        if (Field("unit") is string unit)
            return Quantity.OfKey(Key)!.SizeOf(unit)!.Value;
        decimal factor;
        try
        {
            factor = ofHeader();
        }
        catch (InputException) when (Scale is not null)
        {
            // The scale stands for a unit that nothing here converts.
            return 1;
        }
        return Scale is null || factor == 1 ? factor
            : throw setting.Refusal("the header has a unit too. Add unit, to say what the values are in once scaled.");
    }

    /// <summary>A reader's refusal, with this table and the key that would get past it.</summary>
    public string Advice(InputException error)
    {
        if (error.Data[CsvLine.Fix] is not string name)
            return error.Message;
        return $"{error.Message} {(name == "start" ? "To read another part" : "To read it")}, write "
            + $"{Key} = {Write(fields.Where(field => field.Key != name), $", {name} = ?")} where ? is {Meaning(name)}."
            + (name == "sample_period_s" ? " Or give the time's column as time." : "");
    }

    public override string ToString() => Write(fields, "");

    private static string Write(IEnumerable<KeyValuePair<string, object?>> fields, string more) =>
        $"{{ {string.Join(", ", fields.Select(field => $"{field.Key} = {Write(field.Value)}"))}{more} }}";

    private static string Write(object? value) => value switch
    {
        double number => TomlText.Of(number),
        object?[] items => $"[{string.Join(", ", items.Select(Write))}]",
        _ => $"\"{Escaped().Replace($"{value}", mark => mark.Value is "\\" or "\"" ? $"\\{mark}" : $"\\u{(int)mark.Value[0]:X4}")}\"",
    };

    private static string? NameOf(object? value) => value is double number ? TomlText.Of(number) : value as string;

    private object? Field(string name) => fields.GetValueOrDefault(name);

    private Quantity? QuantityOf(string name) => name == "unit" ? Quantity.OfKey(Key) : Quantity.Time;

    private string Meaning(string name) => name is not ("unit" or "time_unit") ? Meanings[name]
        : QuantityOf(name) is { } quantity
            ? $"{Meanings[name]}: {Spelling.List(quantity.Symbols, "or")}{(name == "unit" ? ". For any other, give scale" : "")}"
        : "left out, since this key has the model's own unit. Give scale";

    private bool Fits(string name, object? value) => (name, value) switch
    {
        ("file" or "column" or "time" or "time_format" or "start", string text) => text.Trim().Length > 0,
        ("column" or "time", double number) => double.IsInteger(number) && number >= 1,
        ("time", object?[] { Length: >= 1 and <= 6 } names) => names.All(item => Fits("column", item)),
        ("unit" or "time_unit", string unit) => QuantityOf(name)?.SizeOf(unit) > 0,
        ("scale", double number) => double.IsFinite(number) && number != 0,
        ("header_row", double number) => double.IsInteger(number) && number is >= 0 and <= LastHeaderRow,
        ("decimal", "." or ",") or ("sample_period_s", >= 1e-12 and <= 1e6) or ("start", >= -1e20 and <= 1e20) => true,
        _ => false,
    };

    [GeneratedRegex("""[\\"\p{Cc}]""")]
    private static partial Regex Escaped();
}
