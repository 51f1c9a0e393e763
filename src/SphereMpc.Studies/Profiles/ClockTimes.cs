using System.Globalization;
using System.Text.RegularExpressions;

namespace SphereMpc.Studies;

/// <summary>Reads a logger's time stamps, in the forms that mean the same in every country.</summary>
internal static partial class ClockTimes
{
    /// <summary>Whether a cell starts like a date or a time of day, in any form.</summary>
    public static bool Resembles(string cell) => AnyForm().IsMatch(cell);

    /// <summary>The seconds from the first cell to each.</summary>
    public static double[] Elapsed(IReadOnlyList<CsvEntry> cells)
    {
        (long start, bool hasDate, bool hasZone) = Read(cells[0]);
        return [.. cells.Select(cell => Read(cell) is var (ticks, date, zone) && (date, zone) == (hasDate, hasZone)
            ? (double)(ticks - start) / TimeSpan.TicksPerSecond
            : throw cell.Refusal($"line {cells[0].Line.Number} gives its time in another form."))];
    }

    private static (long Ticks, bool HasDate, bool HasZone) Read(CsvEntry cell)
    {
        Match stamp = Stamp().Match(cell.Text);
        bool hasDate = stamp.Groups["date"].Success;
        string text = (hasDate ? "" : "2000-01-02 ") + cell.Text.Replace(',', '.');
        return stamp.Success && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out DateTimeOffset time)
            ? (time.UtcTicks, hasDate, stamp.Groups["zone"].Success)
            : throw cell.Refusal("a time must be a number of seconds, or be written as 2024-03-01 14:30:00.5 or 14:30:00.5. Other forms can be read in two ways.");
    }

    [GeneratedRegex(@"\A([0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4}(?![0-9])|[0-9]+:[0-9]{2})")]
    private static partial Regex AnyForm();

    [GeneratedRegex(@"\A((?<date>[0-9]{4}[-/][0-9]{2}[-/][0-9]{2})[T ][0-9]{1,2}:[0-9]{2}(:[0-9]{2}([.,][0-9]+)?)?(?<zone>Z|[-+][0-9]{2}:?[0-9]{2})?|[0-9]{1,2}:[0-9]{2}:[0-9]{2}([.,][0-9]+)?)\z")]
    private static partial Regex Stamp();
}
