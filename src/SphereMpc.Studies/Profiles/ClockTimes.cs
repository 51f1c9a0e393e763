using System.Globalization;
using System.Text.RegularExpressions;

namespace SphereMpc.Studies;

/// <summary>Reads time stamps in a given format, or else in those forms that the file leaves in no doubt.</summary>
internal sealed partial class ClockTimes(CsvTable table, CsvColumn[] columns, string? format)
{
    private const DateTimeStyles Utc =
        DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal | DateTimeStyles.NoCurrentDateDefault;

    private static readonly CultureInfo Plain = CultureInfo.InvariantCulture;

    private readonly Lazy<string?> order = new(() => table.Sample(columns[0]).Select(cell => OrderOf(cell))
        .FirstOrDefault(order => order is not null));

    private GroupCollection? first;

    /// <summary>Whether a cell starts like a date or a time of day, in any form.</summary>
    public static bool Resembles(string cell) => AnyForm().IsMatch(cell);

    public long Ticks(CsvRow row)
    {
        string[] cells = [.. columns.Select(column => row[column])];
        string text = format is null && cells is [string year, string month, string day, _, ..]
            ? $"{year}-{month}-{day} {string.Join(':', cells[3..])}{(cells is [_, _, _, { Length: < 3 }] ? ":0" : "")}"
            : string.Join(' ', cells);
        return Ticks(text) ?? throw row.Line.Refusal($"the time is '{Spelling.Excerpt(text)}', but " + (format is null
            ? "that is no time like the first row's, or can be read in two ways."
            : "that does not fit time_format."), "time_format");
    }

    /// <summary>Null if it cannot be read. Without a format, the days count from the first stamp's.</summary>
    public long? Ticks(string text)
    {
        if (format is not null)
            return DateTime.TryParseExact(text, format, Plain, Utc, out DateTime exact) ? exact.Ticks : null;
        GroupCollection parts = Stamp().Match(text).Groups;
        first ??= parts[0].Success ? parts : null;
        string clock = $"2000-01-02 {parts["clock"].Value.Replace(',', '.')}", date = parts["date"].Value;
        if (!parts[0].Success || parts["zone"].Success != first!["zone"].Success
            || !DateTime.TryParse(clock, Plain, Utc, out DateTime time))
        {
            return null;
        }
        return time.Ticks + (date == first["date"].Value ? 0 : Day(date) - Day(first["date"].Value));
    }

    private static string? OrderOf(string cell) =>
        (Day(cell = cell.Split(' ', 'T', ',')[0], "d-M-yyyy"), Day(cell, "M-d-yyyy")) switch
        {
            (not null, null) => "d-M-yyyy",
            (null, not null) => "M-d-yyyy",
            _ => null,
        };

    private static long? Day(string date, string? form) =>
        DateTime.TryParseExact(date.Replace('/', '-').Replace('.', '-'), form, Plain, Utc, out DateTime day) ? day.Ticks : null;

    private long? Day(string date) => Day(date, "yyyy-M-d") ?? Day(date, "d-MMM-yyyy") ?? Day(date, order.Value);

    [GeneratedRegex(@"\A([0-9]{1,4}[-/.]([0-9]{1,2}|[A-Z][a-z]{2})[-/.][0-9]{1,4}(?![0-9])|[0-9]+:[0-9]{2})")]
    private static partial Regex AnyForm();

    // With no date, 14:30 may be hours or minutes.
    [GeneratedRegex(@"\A((?<date>[^:]{1,40}?)(T|,? +)|(?=\d+:\d\d(:\d\d| ?[AaPp])))"
        + @"(?<clock>\d\d?:\d\d?(:\d\d?([.,]\d+)?)?( ?[AaPp][Mm])?(?<zone>Z| ?[-+]\d\d:?\d\d)?)\z")]
    private static partial Regex Stamp();
}
