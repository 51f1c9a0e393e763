namespace SphereMpc.Studies;

/// <summary>The values of a varied key that a chart has room for: numbers in ascending order, anything else as it was given.</summary>
internal sealed class KeyAxis
{
    private const int LongestLabel = 24, MostWholeTicks = 12;

    private readonly int[] places;
    private readonly Dictionary<int, int> slots;
    private readonly bool numeric;

    /// <param name="grid">The sweep's grid.</param>
    /// <param name="index">Which of its keys.</param>
    /// <param name="most">The most values to show, at least 2. They are spread evenly over the list, with both its ends.</param>
    public KeyAxis(SweepGrid grid, int index, int most)
    {
        (Index, Key) = (index, grid.Keys[index]);
        numeric = Key.IsNumeric();
        int[] all = [.. Enumerable.Range(0, Key.Values.Count).OrderBy(place => numeric ? Key.NumberAt(place) : place)];
        places = all.Length <= most ? all : [.. Enumerable.Range(0, most).Select(slot => all[(int)Math.Round(slot * (all.Length - 1.0) / (most - 1))])];
        slots = places.Index().ToDictionary(slot => slot.Item, slot => slot.Index);

        // Shortened profiles can look alike, so they are numbered.
        Labels = [.. places.Select(place => Key.Values[place] is { Length: <= LongestLabel } text ? text : Readable.Line($"#{place + 1} {Key.Values[place]}", LongestLabel))];
    }

    public int Index { get; }

    public VariedKey Key { get; }

    /// <summary>The key, without its table where that goes without saying.</summary>
    public string Name => KeyEntry.TableOf(Key.Key) == "controller" ? KeyEntry.NameOf(Key.Key) : Key.Key;

    public IReadOnlyList<string> Labels { get; }

    public int Count => places.Length;

    /// <summary>A sentence on what is left out, with a space before it; empty if nothing is.</summary>
    public string Omission => Count == Key.Values.Count ? "" : FormattableString.Invariant($" The charts show {Count} of the {Key.Values.Count:n0} values of {Key.Key}.");

    /// <summary>Where a case lies along the axis; null if its value is not shown.</summary>
    public int? SlotOf(SweepRow row) => slots.TryGetValue(row.Places[Index], out int slot) ? slot : null;

    /// <summary>A legend's entry.</summary>
    public string Entry(int slot) => $"{Name} = {Labels[slot]}";

    /// <summary>Splits the slots into at most so many runs of neighbours, and gives the first slot and the legend's entry of a slot's run.</summary>
    public (int First, string Entry) Band(int slot, int most)
    {
        int width = (Count + most - 1) / most, first = slot - (slot % width), last = Math.Min(first + width, Count) - 1;
        return (first, first == last ? Entry(first) : $"{Entry(first)} to {Labels[last]}");
    }

    /// <summary>Curves along this axis, from a value or NaN for each slot. Words are not joined by lines.</summary>
    public Chart Curves(string title, Axis y, IReadOnlyList<(string Label, double[] Values)> curves)
    {
        if (!numeric)
        {
            double[] positions = [.. Enumerable.Range(0, Count).Select(slot => (double)slot)];
            return new(title, new Axis(Key.Key).WithCategories(Labels), y, [.. curves.Select(curve => new Series(curve.Label, positions, curve.Values, SeriesStyle.Markers))]);
        }

        // A value that always fails, such as a negative inductance, should not stretch the axis.
        int[] filled = [.. Enumerable.Range(0, Count).Where(slot => curves.Any(curve => double.IsFinite(curve.Values[slot])))];
        Range used = filled.Length == 0 ? .. : filled[0]..(filled[^1] + 1);
        double[] x = [.. places[used].Select(place => Key.NumberAt(place)!.Value)];
        Axis axis = new(Key.Key)
        {
            Log = x[0] > 0 && x[^1] >= 20 * x[0] && x[(x.Length - 1) / 2] < x[^1] / 4,
            Ticks = x.All(double.IsInteger) && x[^1] - x[0] <= MostWholeTicks ? [.. x.Distinct().Select(value => (value, TomlText.Of(value)))] : null,
        };
        return new(title, axis, y, [.. curves.Select(curve => new Series(curve.Label, x, curve.Values[used], SeriesStyle.LineAndMarkers))]);
    }
}
