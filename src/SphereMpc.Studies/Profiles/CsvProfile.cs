using static System.FormattableString;

namespace SphereMpc.Studies;

/// <summary>The points in two columns of a CSV file, in seconds from its first row and in the unit of a key.</summary>
internal sealed class CsvProfile
{
    private readonly List<string> warnings = [];
    private readonly List<CsvEntry> valueCells = [];
    private readonly double[] times, values;

    /// <summary>Reads the column of that name or number, or with null the one that suits the key.</summary>
    /// <exception cref="InputException">The file is damaged or ambiguous. The message has its name and the line.</exception>
    public CsvProfile(string path, string? column, string key)
    {
        Path = path;
        using IEnumerator<CsvLine> lines = CsvLine.AllOf(path).GetEnumerator();
        List<CsvLine> top = CsvLayout.Top(lines);
        CsvLayout layout = top.Count > 0 ? new(top) : throw new InputException($"{TextFile.Shown(path)}: the file is empty.");
        CsvColumn time = ColumnChoice.Time(layout, warnings.Add), value = ColumnChoice.Value(layout, time, key, column);
        List<CsvEntry> timeCells = [];
        Collect(layout, top.Concat(Rest(lines)), time, value, timeCells);
        times = ReadTimes(layout, timeCells, key);
        CheckOrder(timeCells);

        decimal factor = 1;
        if (Quantity.OfKey(key) is { } quantity)
            factor = HeaderUnits.Factor(layout, value, quantity, key, warnings.Add);
        else
            HeaderUnits.WarnOfPrefix(layout, value, key, warnings.Add);
        values = [.. CsvNumbers.Spell(valueCells, timeCells, layout.Separator).Select(number => CsvNumbers.Convert(number, 0, factor))];
    }

    public string Path { get; }

    public IReadOnlyList<string> Warnings => warnings;

    /// <summary>The profile of the values times a per-unit base.</summary>
    public Profile Scaled(double scale, Limits limits, string key)
    {
        int outside = Array.FindIndex(values, value => !limits.Contains(value * scale));
        return outside < 0
            ? new Profile(times.Zip(values, (time, value) => (time, value * scale)))
            : throw valueCells[outside].Refusal($"{key} must be {limits.Over(scale)}. If it marks a gap in the data, delete the row.");
    }

    private static IEnumerable<CsvLine> Rest(IEnumerator<CsvLine> lines)
    {
        while (lines.MoveNext())
            yield return lines.Current;
    }

    private void Collect(CsvLayout layout, IEnumerable<CsvLine> lines, CsvColumn time, CsvColumn value, List<CsvEntry> timeCells)
    {
        string[] first = layout.Row(layout.First);
        CsvColumn? date = layout.Columns.FirstOrDefault(column => column != time && ColumnChoice.NamesDate(column.Name) && first[time.Index].IndexOf(':') is 1 or 2);
        foreach (CsvLine line in lines.Where(line => line.Number >= layout.First.Number && !line.IsComment))
        {
            if (timeCells.Count == ProfileKeys.MostPoints)
                throw line.Refusal(Invariant($"a profile has at most {ProfileKeys.MostPoints:n0} rows. Keep the part that the run needs, or resample it."));
            string[] cells = layout.Row(line);
            if (date is not null && cells[date.Index] != first[date.Index])
                throw new CsvEntry(line, date, cells[date.Index]).Refusal("the first row has another date. Put date and time in one column, as in 2024-03-01 14:30:00.");

            // Only the place is kept, not a wide row's text.
            CsvLine place = line with { Text = "" };
            timeCells.Add(new(place, time, cells[time.Index]));
            valueCells.Add(new(place, value, cells[value.Index]));
        }
    }

    private double[] ReadTimes(CsvLayout layout, List<CsvEntry> cells, string key)
    {
        if (ClockTimes.Resembles(cells[0].Text))
            return ClockTimes.Elapsed(cells);
        decimal factor = HeaderUnits.Factor(layout, cells[0].Column, Quantity.Time, key, warnings.Add);
        string[] numbers = CsvNumbers.Spell(cells, valueCells, layout.Separator);
        decimal origin = CsvNumbers.Exact(numbers[0]);

        // Today's dates in Excel's days, MATLAB's days and Unix milliseconds would all pass for seconds.
        if (origin is (> 30_000 and < 60_000) or (> 720_000 and < 750_000) or > 1e11m && !HeaderUnits.HasTimeUnit(cells[0].Column))
            throw cells[0].Refusal("that may be a date in days or in ms. Put the unit in the header, as in time (s), time (ms) or time (days).");
        if (origin != 0)
            warnings.Add(cells[0].Line.Remark($"the time starts at {Spelling.Excerpt(cells[0].Text)}, which is taken as the start of the run. To delay the profile, add a row at time 0."));
        return [.. numbers.Select(number => CsvNumbers.Convert(number, origin, factor))];
    }

    private void CheckOrder(List<CsvEntry> cells)
    {
        for (int row = 1; row < times.Length; row++)
        {
            if (times[row] < times[row - 1])
                throw cells[row].Refusal($"time goes backwards there, from '{Spelling.Excerpt(cells[row - 1].Text)}' on line {cells[row - 1].Line.Number}. Put the rows in order of time.");
            if (row > 1 && times[row] == times[row - 2])
                throw cells[row].Refusal("the two rows before have that time too. Two rows at one time make a step; save the time with more digits.");
            if (!ProfileKeys.Times.Contains(times[row]))
                throw cells[row].Refusal($"a profile lasts at most {TomlText.Of(ProfileKeys.Times.Max)} s. If the time is not in s, put its unit in the header.");
        }
    }
}
