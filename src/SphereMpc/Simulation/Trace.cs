using SphereMpc.Analysis;
using SphereMpc.Simulation;

namespace SphereMpc;

/// <summary>The waveforms of one closed-loop run, on an even time grid finer than the sampling period.</summary>
public sealed class Trace
{
    private readonly Dictionary<string, Lazy<double[]>> columns;
    private readonly double[] time;
    private Summary? summary;

    internal Trace(double[] time, IReadOnlyList<Signal> signals, IReadOnlyList<double[]> values, StepLog steps, double settlingTime)
    {
        this.time = time;
        columns = signals.Zip(values).ToDictionary(column => column.First.Name, column => new Lazy<double[]>(() => OnEveryRow(column.Second)));
        Signals = signals;
        Steps = steps;
        SettlingTime = settlingTime;
    }

    /// <summary>The recorded quantities.</summary>
    public IReadOnlyList<Signal> Signals { get; }

    /// <summary>The time of each row, in s.</summary>
    public ReadOnlySpan<double> Time => time;

    internal StepLog Steps { get; }

    /// <summary>Figures of merit leave out the time before this, in s.</summary>
    internal double SettlingTime { get; }

    /// <summary>What the simulator noticed that a user should know.</summary>
    internal IReadOnlyList<string> Warnings { get; init; } = [];

    internal Expectations Expectations { get; init; } = new();

    /// <summary>The values of one signal, a value for each entry of <see cref="Time"/>.</summary>
    /// <exception cref="KeyNotFoundException">No signal has that name.</exception>
    public ReadOnlySpan<double> this[string name] => columns.TryGetValue(name, out Lazy<double[]>? values)
        ? values.Value
        : throw new KeyNotFoundException($"The trace has no signal '{name}'. It has {string.Join(", ", columns.Keys)}.");

    /// <summary>Computes the run's figures of merit.</summary>
    public Summary Summarize() => summary ??= Summarizer.Summarize(this);

    internal bool Has(string name) => columns.ContainsKey(name);

    /// <summary>What changes only from step to step is kept once a step, and repeated for each row when someone asks.</summary>
    private double[] OnEveryRow(double[] values)
    {
        if (values.Length == time.Length)
            return values;
        double[] rows = GC.AllocateUninitializedArray<double>(time.Length);
        int points = (time.Length - 1) / values.Length;
        for (int step = 0; step < values.Length; step++)
            rows.AsSpan(step * points, points).Fill(values[step]);
        rows[^1] = values[^1];
        return rows;
    }
}
