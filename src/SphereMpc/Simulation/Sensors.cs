using System.Runtime.CompilerServices;
using MathNet.Numerics.Distributions;

namespace SphereMpc.Simulation;

/// <summary>Gathers a controller's inputs: noisy measurements by name from the plant's signals, and references from their profiles.</summary>
internal sealed class Sensors(IPlant plant, Controller controller, Rig rig)
{
    private readonly Random random = new(rig.Seed);
    private readonly (Profile? Setpoint, int Source, double Noise, bool Wraps)[] channels = [.. controller.Wiring.Inputs.Select(input => (
        input.Setpoint,
        plant.Signals.ToList().FindIndex(signal => signal.Name == input.Signal.Name),
        input.Setpoint is null ? rig.Noise.GetValueOrDefault(input.Signal.Unit) : 0,
        input.Signal == Signals.MachineAngle || input.Signal == Signals.ReferenceAngle))];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(double time, ReadOnlySpan<double> observed, Span<double> inputs)
    {
        for (int index = 0; index < channels.Length; index++)
        {
            (Profile? setpoint, int source, double noise, bool wraps) = channels[index];
            double value = (setpoint?.At(time) ?? observed[source]) + (noise > 0 ? Normal.Sample(random, 0, noise) : 0);

            // An encoder knows the angle only within a turn.
            inputs[index] = wraps ? value - (Math.Tau * Math.Round(value / Math.Tau)) : value;
        }
    }
}
