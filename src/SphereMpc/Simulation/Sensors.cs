using System.Runtime.CompilerServices;

namespace SphereMpc;

/// <summary>Gathers a controller's inputs: measurements by name from the plant's signals, and references from their profiles.</summary>
internal sealed class Sensors(IPlant plant, Controller controller)
{
    private readonly (Profile? Setpoint, int Source, bool Wraps)[] channels = [.. controller.Wiring.Inputs.Select(input =>
        (input.Setpoint, plant.Signals.ToList().FindIndex(signal => signal.Name == input.Signal.Name), input.Signal == Signals.MachineAngle))];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(double time, ReadOnlySpan<double> observed, Span<double> inputs)
    {
        for (int index = 0; index < channels.Length; index++)
        {
            (Profile? setpoint, int source, bool wraps) = channels[index];
            double value = setpoint?.At(time) ?? observed[source];

            // An encoder knows the angle only within a turn.
            inputs[index] = wraps ? value - (Math.Tau * Math.Round(value / Math.Tau)) : value;
        }
    }
}
