namespace SphereMpc.Studies;

/// <summary>Picks the columns of time and value.</summary>
internal static class ColumnChoice
{
    private const int MostListed = 12;

    private static readonly string[] TimeWords =
        ["time", "times", "timestamp", "datetime", "elapsed", "seconds", "tout", "zeit", "uhrzeit", "zeitstempel", "temps", "tiempo", "tempo", "tijd", "tid", "aika", "czas", "время", "时间"];

    private static readonly string[] DateWords = ["date", "datum", "fecha"];

    /// <summary>How surely a name is that of the time, surest first. A capital T is as often a torque.</summary>
    private enum TimeName
    {
        StartsWithTime,
        LowerT,
        HoldsTime,
        UpperT,
        Date,
        None,
    }

    public static bool NamesTime(string name) => Rank(name) != TimeName.None;

    public static bool NamesDate(string name) => Rank(name) == TimeName.Date;

    public static CsvColumn Time(CsvLayout layout, Action<string> warn)
    {
        CsvColumn best = layout.Columns.MinBy(column => Rank(column.Name))!;
        if (layout.Header is not { } header || NamesTime(best.Name) || HeaderUnits.HasTimeUnit(best))
            return best;
        if (layout.Columns.Count > 2)
            throw header.Refusal($"none of {Listed(layout.Columns)} is named as the time. Name that column time_s.");
        warn(header.Remark($"no column is named as the time, so {best} is read as the time in s. If it is, name it time_s."));
        return best;
    }

    /// <summary>The column that the user named or numbered; else the only one, or the one that is named like the key.</summary>
    public static CsvColumn Value(CsvLayout layout, CsvColumn time, string key, string? wanted)
    {
        CsvLine place = layout.Header ?? layout.First;

        // Pandas and R write row numbers in a first column with no name.
        CsvColumn[] others = [.. layout.Columns.Where(column => column != time && (layout.Header is null || column.Name.Length > 0))];
        CsvColumn[] values = [.. others.Where(column => Rank(column.Name) is not (TimeName.StartsWithTime or TimeName.Date))];
        if (wanted is null && values is [CsvColumn only])
            return only;

        string name = HeaderUnits.WithoutUnit(KeyEntry.NameOf(key)), table = KeyEntry.TableOf(key);
        Func<CsvColumn, bool>[] tests = wanted is null
            ? [column => IsCalled(column, table + name), column => IsCalled(column, name) || (table == "wind" && IsCalled(column, table))]
            : [column => column.Name == wanted, column => column.Name.Equals(wanted, StringComparison.OrdinalIgnoreCase), column => IsCalled(column, wanted), column => $"{column.Index + 1}" == wanted];
        CsvColumn[] found = tests.Select(test => others.Where(test).ToArray()).FirstOrDefault(matches => matches.Length > 0, []);
        if (found is [CsvColumn match])
            return match;
        if (others.Length == 0)
            throw place.Refusal("there is no column of values beside the time.");

        string problem = found.Length > 1 ? $"{Listed(found)} could each be the column for {key}."
            : wanted is null ? $"none of {Listed(others)} is named like {key}."
            : $"there is no column of values '{Spelling.Excerpt(wanted)}', only {Listed(others)}.";
        throw place.Refusal($"{problem} Put the column's name or number after the file's name, as in \"{Path.GetFileName(place.File)}#{found.FirstOrDefault(others[0]).Index + 1}\".");
    }

    /// <summary>Whether the names are the same but for letter case, punctuation and a unit.</summary>
    private static bool IsCalled(CsvColumn column, string name)
    {
        string own = Letters(HeaderUnits.WithoutBrackets(column.Name)), asked = Letters(name);
        return asked.Length > 0 && own.StartsWith(asked, StringComparison.Ordinal)
            && own[asked.Length..] is string rest && (rest.Length == 0 || HeaderUnits.IsUnit(rest.StartsWith("in", StringComparison.Ordinal) ? rest[2..] : rest));
    }

    private static string Letters(string text) => string.Concat(text.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    private static TimeName Rank(string name)
    {
        string[] words = HeaderUnits.Words(HeaderUnits.WithoutBrackets(name));
        return words switch
        {
            [string first, ..] when TimeWords.Contains(first, StringComparer.OrdinalIgnoreCase) => TimeName.StartsWithTime,
            ["t", ..] => TimeName.LowerT,
            _ when words.Intersect(TimeWords, StringComparer.OrdinalIgnoreCase).Any() => TimeName.HoldsTime,
            ["T", ..] => TimeName.UpperT,
            _ => words.Intersect(DateWords, StringComparer.OrdinalIgnoreCase).Any() ? TimeName.Date : TimeName.None,
        };
    }

    private static string Listed(IReadOnlyList<CsvColumn> columns) =>
        Spelling.List([.. columns.Take(MostListed).Select(column => $"{column}"), .. columns.Count > MostListed ? [$"{columns.Count - MostListed} more"] : Array.Empty<string>()], "and");
}
