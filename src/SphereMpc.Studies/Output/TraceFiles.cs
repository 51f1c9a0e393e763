namespace SphereMpc.Studies;

/// <summary>A trace's numbers as <c>trace.csv</c>, <c>steps.csv</c> and <c>trace.mat</c>.</summary>
internal static class TraceFiles
{
    public static void WriteTraceCsv(Stream stream, Trace trace) => WriteCsv(stream, [Time(trace), .. Signals(trace)]);

    public static void WriteStepsCsv(Stream stream, Trace trace) => WriteCsv(stream, Steps(trace.Steps, "time_s"));

    public static void WriteMat(Stream stream, Trace trace) => MatFile.Write(stream, [Time(trace), .. Steps(trace.Steps, "step_time_s"), .. Signals(trace)]);

    private static Column Time(Trace trace) => new("time_s", () => trace.Time);

    private static IEnumerable<Column> Signals(Trace trace) => trace.Signals.Select(signal => new Column(signal.Name, () => trace[signal.Name]));

    private static Column[] Steps(StepLog steps, string timeName) =>
    [
        new("step", [.. Enumerable.Range(0, steps.Count).Select(step => (double)step)]),
        new(timeName, [.. Enumerable.Range(0, steps.Count).Select(step => step * steps.SamplingPeriod)]),
        new("nodes", [.. steps.Nodes.Select(nodes => (double)nodes)]),
        new("step_us", steps.Microseconds),
        new("proven", [.. steps.Unproven.Select((unproven, step) => unproven || steps.LookedAhead?[step] == true ? 0.0 : 1.0)]),
        .. steps.LookedAhead is { } decided ? [new("lookahead", [.. decided.Select(flag => flag ? 1.0 : 0.0)])] : (Column[])[],
    ];

    private static void WriteCsv(Stream stream, Column[] columns)
    {
        UniqueNames names = new('_');
        using CsvWriter csv = new(stream, columns.Select(column => names.Take(column.Name)));
        double[] numbers = new double[columns.Length];
        int rows = columns[0].Values().Length;
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < columns.Length; column++)
                numbers[column] = columns[column].Values()[row];
            csv.Row(numbers);
        }
    }
}
