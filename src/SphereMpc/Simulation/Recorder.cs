using System.Runtime.CompilerServices;

namespace SphereMpc;

/// <summary>Fills a trace's columns: the plant's signals, then the controller's references, then the switch positions.</summary>
internal sealed class Recorder
{
    private readonly Signal[] signals;
    private readonly double[][] columns;
    private readonly double[] times;
    private readonly int[] setpoints;
    private readonly double[] reports;
    private int row;

    public Recorder(IPlant plant, Controller controller, int rows)
    {
        List<Input> inputs = controller.Wiring.Inputs;
        setpoints = [.. Enumerable.Range(0, inputs.Count).Where(index => inputs[index].Setpoint is not null)];
        reports = controller.Reports;
        signals =
        [
            .. plant.Signals, .. setpoints.Select(index => inputs[index].Signal), .. controller.Wiring.Reports,
            .. controller.Converters.SelectMany(converter => converter.PositionSignals()),
        ];
        string? twice = signals.CountBy(signal => signal.Name).FirstOrDefault(count => count.Value > 1).Key;
        Require.That(twice is null, $"Two signals are named {twice}; each needs a name of its own.");
        times = new double[rows];
        columns = [.. signals.Select(_ => GC.AllocateUninitializedArray<double>(rows))];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(double time, ReadOnlySpan<double> observed, ReadOnlySpan<double> inputs, ReadOnlySpan<double> positions)
    {
        int column = 0;
        foreach (double value in observed)
            columns[column++][row] = value;
        foreach (int index in setpoints)
            columns[column++][row] = inputs[index];
        foreach (double value in reports)
            columns[column++][row] = value;
        foreach (double value in positions)
            columns[column++][row] = value;
        times[row++] = time;
    }

    public Trace Finish(StepLog steps, double settlingTime, IReadOnlyList<string> warnings) => new(times, signals, columns, steps, settlingTime) { Warnings = warnings };
}
