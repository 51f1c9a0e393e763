using System.Numerics;
using static SphereMpc.Signals;

namespace SphereMpc.Plants;

/// <summary>A permanent-magnet machine in its rotor's frame, with the shaft and whatever turns it.</summary>
internal sealed class SynchronousMachine(MachineParameters machine, ShaftParameters shaft, RotorParameters rotor) : AcLoad
{
    private const int Direct = 0, Quadrature = 1, Speed = 2, Angle = 3;

    private readonly double inductanceD = machine.Inductance, inductanceQ = machine.QuadratureInductance;

    public override IReadOnlyList<Signal> Signals { get; } =
    [
        .. MachineCurrents, MachineAngle, SphereMpc.Signals.Speed, Torque,
        .. shaft.Drive == ShaftDrive.Wind ? [WindSpeed, PowerCoefficient] : Array.Empty<Signal>(),
    ];

    public override double Inductance => Math.Min(inductanceD, inductanceQ);

    public override double FastestRate => (machine.Resistance / Inductance) + (machine.PolePairs * Math.Abs(InitialSpeed))
        + (shaft.Drive == ShaftDrive.FixedSpeed ? 0 : (shaft.Friction / shaft.Inertia) + (machine.PolePairs * machine.Flux * Math.Sqrt(1.5 / (shaft.Inertia * Inductance))));

    /// <summary>The power that it gives its converter at time zero, in W.</summary>
    public double InitialPower => (-InitialTorque * InitialSpeed) - (1.5 * machine.Resistance * InitialCurrent.Square());

    private double InitialSpeed => shaft.InitialSpeedRpm * SpaceVector.RadPerSecondPerRpm;

    private double InitialTorque => shaft.InitialMachineTorque ?? ((shaft.Friction * InitialSpeed) - DrivingTorque(0, InitialSpeed));

    private Complex InitialCurrent => new TorquePerAmpere(machine).Current(InitialTorque);

    public override double[] InitialState() => [InitialCurrent.Real, InitialCurrent.Imaginary, InitialSpeed, 0];

    public override Flow Derive(double time, ReadOnlySpan<double> state, Complex voltage, Span<double> rate)
    {
        (double id, double iq, double speed) = (state[Direct], state[Quadrature], state[Speed]);
        double electrical = machine.PolePairs * speed;
        Complex turn = SpaceVector.Turn(state[Angle]), applied = voltage * turn.Conjugate();
        double braking = (shaft.Friction * speed) - machine.TorqueAt(id, iq);
        double driving = shaft.Drive == ShaftDrive.FixedSpeed ? braking : DrivingTorque(time, speed);
        rate[Direct] = (applied.Real - (machine.Resistance * id) + (electrical * inductanceQ * iq)) / inductanceD;
        rate[Quadrature] = (applied.Imaginary - (machine.Resistance * iq) - (electrical * ((inductanceD * id) + machine.Flux))) / inductanceQ;
        rate[Speed] = (driving - braking) / shaft.Inertia;
        rate[Angle] = electrical;
        Complex current = new(id, iq);
        return new Flow(current * turn, driving * speed, (1.5 * machine.Resistance * current.Square()) + (shaft.Friction * speed * speed));
    }

    public override double StoredEnergy(ReadOnlySpan<double> state) =>
        (0.75 * ((inductanceD * state[Direct] * state[Direct]) + (inductanceQ * state[Quadrature] * state[Quadrature])))
        + (0.5 * shaft.Inertia * state[Speed] * state[Speed]);

    public override void Observe(double time, ReadOnlySpan<double> state, Span<double> values)
    {
        (values[0], values[1], values[2]) = Current(state).Phases();
        values[3] = state[Angle];
        values[4] = state[Speed] / SpaceVector.RadPerSecondPerRpm;
        values[5] = machine.TorqueAt(state[Direct], state[Quadrature]);
        if (shaft.Drive != ShaftDrive.Wind)
            return;
        values[6] = rotor.WindSpeed.At(time);
        values[7] = rotor.PowerCoefficient(state[Speed], values[6]);
    }

    public override Complex Current(ReadOnlySpan<double> state) => Vector(state, 0) * SpaceVector.Turn(state[Angle]);

    private double DrivingTorque(double time, double speed) =>
        shaft.Drive == ShaftDrive.Wind ? rotor.Torque(speed, rotor.WindSpeed.At(time)) : shaft.Torque.At(time);
}
