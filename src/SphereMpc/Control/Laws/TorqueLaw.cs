using SphereMpc.Equations;
using SphereMpc.Plants;
using static SphereMpc.Equations.Functions;

namespace SphereMpc.Control.Laws;

/// <summary>A machine's outer loop, which gives the torque reference. It declares its input when it is made.</summary>
internal sealed class TorqueLaw
{
    private readonly Side side;
    private readonly MachineControl control;
    private readonly RotorParameters rotor;
    private readonly Real input;

    public TorqueLaw(Side side, MachineControl control, RotorParameters rotor)
    {
        control.Validate();
        (this.side, this.control, this.rotor) = (side, control, rotor);
        input = control.TorqueSource switch
        {
            TorqueSource.SpeedLoop => side.Follow(Signals.SpeedReference, control.SpeedRpm),
            TorqueSource.Reference => side.Follow(Signals.TorqueDemand, control.Torque),
            TorqueSource.MpptWind => side.Measure(Signals.WindSpeed),
            _ => 0,
        };
    }

    /// <param name="speed">The shaft's, in rad/s.</param>
    /// <param name="presentTorque">What the measured current gives.</param>
    /// <param name="maxTorque">What the machine can give.</param>
    public Real Reference(Real speed, Real presentTorque, Real maxTorque)
    {
        Real limit = Min(control.TorqueLimit, maxTorque).Named("torque_limit");
        Real Limited(Real torque)
        {
            side.Watch(control.TorqueLimit <= maxTorque.Constant ? "reference.torque_limit_nm" : "reference.machine_current_limit_a", torque, limit);
            return Clamp(torque, -limit, limit);
        }

        // The loop takes over from whatever torque it finds, so a machine that is already running gets no bump.
        PiLoop speedLoop = new("speed", control.SpeedProportionalGain, control.SpeedIntegralGain) { Initial = Clamp(presentTorque, -limit, limit) };
        return side.Report(Signals.TorqueReference, control.TorqueSource switch
        {
            TorqueSource.SpeedLoop => speedLoop.Output(side, (input * SpaceVector.RadPerSecondPerRpm) - speed, Limited),
            TorqueSource.Reference => Limited(input),
            TorqueSource.MpptWind => Limited(-rotor.BestTorquePerWindSquared() * input * input),
            _ => Limited(-rotor.BestTorquePerSpeedSquared() * speed * Abs(speed)),
        });
    }
}
