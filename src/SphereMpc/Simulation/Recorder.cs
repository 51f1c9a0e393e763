using System.Runtime.CompilerServices;
using SphereMpc.Control;

namespace SphereMpc.Simulation;

/// <summary>Fills a trace's columns: the plant's signals, then the controller's references, then the switch positions.</summary>
internal sealed class Recorder
{
    private readonly Signal[] signals;
    private readonly double[][] columns;
    private readonly double[] times;
    private readonly int[] setpoints;
    private readonly double[] reports, shownValues;
    private readonly int[] shown;
    private readonly int plantColumns;
    private readonly bool switchesInSteps;
    private int row;

    public Recorder(IPlant plant, Controller controller, int steps, int rows)
    {
        List<Input> inputs = controller.Wiring.Inputs;
        setpoints = [.. Enumerable.Range(0, inputs.Count).Where(index => inputs[index].Setpoint is not null)];
        reports = controller.Reports;
        (shownValues, shown) = (controller.Wiring.SimulationBank.Values, [.. controller.Wiring.Shown.Select(each => each.Storage.Offset)]);
        signals =
        [
            .. plant.Signals, .. setpoints.Select(index => inputs[index].Signal), .. controller.Wiring.Reports,
            .. controller.Wiring.Shown.Select(each => each.Signal),
            .. controller.Converters.SelectMany(converter => converter.PositionSignals()),
        ];
        string? twice = signals.CountBy(signal => signal.Name).FirstOrDefault(count => count.Value > 1).Key;
        Require.That(twice is null, $"Two signals are named {twice}; each needs a name of its own.");
        times = new double[rows];
        (plantColumns, switchesInSteps) = (plant.Signals.Count, controller.Modulates);
        columns = [.. signals.Select((signal, column) =>
            GC.AllocateUninitializedArray<double>(column < plantColumns || (switchesInSteps && signal.Kind == SignalKind.Position) ? rows : steps))];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddRow(double time, ReadOnlySpan<double> observed, ReadOnlySpan<double> positions)
    {
        for (int column = 0; column < observed.Length; column++)
            columns[column][row] = observed[column];
        for (int leg = 0; switchesInSteps && leg < positions.Length; leg++)
            columns[columns.Length - positions.Length + leg][row] = positions[leg];
        times[row++] = time;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddStep(int step, ReadOnlySpan<double> inputs, ReadOnlySpan<double> positions)
    {
        int column = plantColumns;
        foreach (int index in setpoints)
            columns[column++][step] = inputs[index];
        foreach (double value in reports)
            columns[column++][step] = value;
        foreach (int index in shown)
            columns[column++][step] = shownValues[index];
        foreach (double value in switchesInSteps ? [] : positions)
            columns[column++][step] = value;
    }

    public Trace Finish(StepLog steps, SimulationOptions options, IReadOnlyList<string> warnings) =>
        new(times, signals, columns, steps, options.Settling) { Warnings = warnings, Expectations = options.Expectations };
}
