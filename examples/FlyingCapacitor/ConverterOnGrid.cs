using SphereMpc;

namespace FlyingCapacitor;

/// <summary>
/// The plant. Each phase is two cells with a capacitor between them, and each cell is a leg at 0 or 1: first the outer one, at the
/// link, then the inner one. With one of them on, the phase is at its middle level and its current flows through the capacitor.
/// </summary>
internal sealed class ConverterOnGrid(Circuit circuit, double[] initialVoltages) : IPlant
{
    // The summary finds a grid's THD by the names of its currents and angle.
    public static readonly Signal[] CurrentSignals = [new("grid_ia_a", "A"), new("grid_ib_a", "A"), new("grid_ic_a", "A")];
    public static readonly Signal[] CapacitorSignals = [new("flying_va_v", "V"), new("flying_vb_v", "V"), new("flying_vc_v", "V")];
    public static readonly Signal AngleSignal = new("grid_angle_rad", "rad");

    /// <summary>Where each part starts, in the signals and, but for the angle, in the state.</summary>
    private const int Currents = 0, Capacitors = 3, Angle = 6;

    public IReadOnlyList<Signal> Signals { get; } = [.. CurrentSignals, .. CapacitorSignals, AngleSignal];

    public int Legs => 6;

    /// <summary>A twentieth of a radian of the resonance between inductor and capacitor.</summary>
    public double MaxTimeStep => 0.05 * Math.Sqrt(circuit.InductanceH * circuit.CapacitanceF);

    public double[] InitialState() => [0, 0, 0, .. initialVoltages];

    public void Derive(double time, ReadOnlySpan<double> state, ReadOnlySpan<double> positions, Span<double> rate)
    {
        Span<double> voltages = stackalloc double[3];
        for (int phase = 0; phase < 3; phase++)
        {
            (double outer, double inner, double capacitor) = (positions[2 * phase], positions[(2 * phase) + 1], state[Capacitors + phase]);
            voltages[phase] = (outer * (circuit.LinkVoltage - capacitor)) + (inner * capacitor);
            rate[Capacitors + phase] = (outer - inner) * state[Currents + phase] / circuit.CapacitanceF;
        }
        double starPoint = (voltages[0] + voltages[1] + voltages[2]) / 3;
        for (int phase = 0; phase < 3; phase++)
        {
            double grid = circuit.GridVoltage * Circuit.Wave(circuit.Speed * time, phase);
            rate[Currents + phase] = (voltages[phase] - starPoint - (circuit.ResistanceOhm * state[Currents + phase]) - grid) / circuit.InductanceH;
        }
    }

    public void Observe(double time, ReadOnlySpan<double> state, Span<double> values)
    {
        state.CopyTo(values);
        values[Angle] = circuit.Speed * time;
    }

    public void LegCurrents(ReadOnlySpan<double> state, Span<double> values)
    {
        for (int leg = 0; leg < Legs; leg++)
            values[leg] = state[Currents + (leg / 2)];
    }
}
