namespace SphereMpc.Plants;

/// <summary>The torque from outside on a free shaft: positive drives it, negative loads it.</summary>
internal abstract class DrivingTorque
{
    public virtual IReadOnlyList<Signal> Signals => [];

    public static DrivingTorque Of(ShaftParameters shaft, RotorParameters rotor) =>
        shaft.Drive == ShaftDrive.Wind ? new WindRotor(rotor) : new GivenTorque(shaft.Torque, shaft.QuadraticLoad);

    /// <summary>In N·m, at a speed in rad/s.</summary>
    public abstract double At(double time, double speed);

    /// <summary>Writes a value for each of <see cref="Signals"/>.</summary>
    public virtual void Observe(double time, double speed, Span<double> values)
    {
    }
}

/// <summary>A torque that follows a profile, less a load that goes with the square of the speed.</summary>
internal sealed class GivenTorque(Profile torque, double quadraticLoad = 0) : DrivingTorque
{
    public override double At(double time, double speed) => torque.At(time) - (quadraticLoad * speed * Math.Abs(speed));
}

/// <summary>A rotor in the wind.</summary>
internal sealed class WindRotor(RotorParameters rotor) : DrivingTorque
{
    public override IReadOnlyList<Signal> Signals { get; } =
        [SphereMpc.Signals.WindSpeed, SphereMpc.Signals.PowerCoefficient];

    public override double At(double time, double speed) =>
        rotor.Torque(speed, rotor.WindSpeed.At(time));

    public override void Observe(double time, double speed, Span<double> values)
    {
        double wind = rotor.WindSpeed.At(time);
        (values[0], values[1]) = (wind, rotor.PowerCoefficient(speed, wind));
    }
}
