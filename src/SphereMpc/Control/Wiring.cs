namespace SphereMpc.Control;

/// <summary>One input of a controller, and the range outside which it is a fault.</summary>
/// <param name="Signal">What it is.</param>
/// <param name="Setpoint">What a simulation feeds it; null for a measurement of the plant.</param>
/// <param name="Lowest">The least plausible value.</param>
/// <param name="Highest">The greatest plausible value.</param>
internal readonly record struct Input(Signal Signal, Profile? Setpoint, double Lowest, double Highest);

/// <summary>Collects a controller's inputs and the references that it works out, and tells each part where its own are.</summary>
internal sealed class Wiring(double faultCurrent)
{
    private const double Plausible = 1e9;

    public List<Input> Inputs { get; } = [];

    public List<Signal> Reports { get; } = [];

    public int Measure(Signal signal) => signal.Unit == "A" ? Measure(signal, -faultCurrent, faultCurrent) : Measure(signal, -Plausible, Plausible);

    public int Measure(Signal signal, double lowest, double highest) => Add(new Input(signal, null, lowest, highest));

    /// <summary>Adds signals that nothing else measures, next to each other, and returns the place of the first.</summary>
    public int Measure(IEnumerable<Signal> signals) => signals.Select(Measure).ToList()[0];

    public int Follow(Signal signal, Profile setpoint) => Add(new Input(signal, setpoint, -Plausible, Plausible));

    public int Report(Signal signal)
    {
        Reports.Add(signal);
        return Reports.Count - 1;
    }

    private int Add(Input input)
    {
        int known = Inputs.FindIndex(other => other.Signal.Name == input.Signal.Name);
        if (known >= 0)
            return known;
        Inputs.Add(input);
        return Inputs.Count - 1;
    }
}

/// <summary>The link's voltage as a controller knows it: measured if it floats, and nominal otherwise.</summary>
internal readonly struct LinkSensor(DcLinkParameters link, Wiring wiring)
{
    public int Index { get; } = link.Kind == LinkKind.Floating ? wiring.Measure(Signals.LinkVoltage, 0.01 * link.Voltage, 10 * link.Voltage) : -1;

    public DcLinkParameters Parameters { get; } = link;

    public double Nominal { get; } = link.Voltage;

    public Converter Converter(string name) => Control.Converter.ThreePhase(name, Parameters.Levels);

    public double Read(ReadOnlySpan<double> inputs) => Index < 0 ? Nominal : inputs[Index];
}
