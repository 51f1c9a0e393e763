using System.Runtime.CompilerServices;
using SphereMpc.Plants;

namespace SphereMpc.Control.Sides;

/// <summary>The machine's outer loop, which gives the torque reference.</summary>
internal sealed class TorqueLaw
{
    private readonly TorqueSource source;
    private readonly double limit, mpptGain;
    private readonly int input, report;
    private PiLoop speedLoop;
    private bool started;

    public TorqueLaw(MachineControl control, RotorParameters rotor, double mostTorque, double samplingPeriod, Wiring wiring)
    {
        control.Validate();
        (Control, source, limit) = (control, control.TorqueSource, Math.Min(control.TorqueLimit, mostTorque));
        speedLoop = new PiLoop(control.SpeedProportionalGain, control.SpeedIntegralGain * samplingPeriod);
        mpptGain = source == TorqueSource.MpptWind ? rotor.BestTorquePerWindSquared() : rotor.BestTorquePerSpeedSquared();
        input = source switch
        {
            TorqueSource.SpeedLoop => wiring.Follow(Signals.SpeedReference, control.SpeedRpm),
            TorqueSource.Reference => wiring.Follow(Signals.TorqueDemand, control.Torque),
            TorqueSource.MpptWind => wiring.Measure(Signals.WindSpeed),
            _ => -1,
        };
        report = wiring.Report(Signals.TorqueReference);
    }

    public MachineControl Control { get; }

    public double Limit => limit;

    public double MpptGain => mpptGain;

    /// <summary>ω·Te* of the last update, in W.</summary>
    public double Power { get; private set; }

    public void Reset() => started = false;

    /// <summary>The torque reference, from the shaft's speed in rad/s and the torque that the measured current gives.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Update(ReadOnlySpan<double> inputs, Span<double> reports, double speed, double presentTorque)
    {
        // The loop takes over from whatever torque it finds, so a machine that is already running gets no bump.
        if (!started)
            (started, speedLoop.Integral) = (true, double.ClampNative(presentTorque, -limit, limit));
        double wanted = source switch
        {
            TorqueSource.SpeedLoop => speedLoop.Update((inputs[input] * SpaceVector.RadPerSecondPerRpm) - speed, limit),
            TorqueSource.Reference => inputs[input],
            TorqueSource.MpptWind => -mpptGain * inputs[input] * inputs[input],
            _ => -mpptGain * speed * Math.Abs(speed),
        };
        double torque = reports[report] = double.ClampNative(wanted, -limit, limit);
        Power = speed * torque;
        return torque;
    }
}
