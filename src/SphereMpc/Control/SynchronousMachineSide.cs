using System.Numerics;
using System.Runtime.CompilerServices;

namespace SphereMpc;

/// <summary>Predictive current control of a permanent-magnet machine.</summary>
internal sealed class SynchronousMachineSide : Side
{
    private readonly MachineParameters machine;
    private readonly TorqueLaw torqueLaw;
    private readonly InductorModel stator;
    private readonly LinkSensor link;
    private readonly double samplingPeriod, currentPerTorque;
    private readonly int currents, angle, speed;

    public SynchronousMachineSide(MachineParameters machine, TorqueLaw torqueLaw, LinkSensor link, MpcOptions options, Wiring wiring)
        : base(Converter.ThreePhase("machine", 3), new HorizonModel(2, 3, 2, options.Horizon))
    {
        (this.machine, this.torqueLaw, this.link, samplingPeriod) = (machine, torqueLaw, link, options.SamplingPeriod);
        stator = new InductorModel(machine.Resistance, machine.Inductance, options);
        stator.Shape(Model, link.Nominal, 1);
        currentPerTorque = 1 / machine.TorqueAt(0, 1);
        currents = wiring.Measure(Signals.MachineCurrents);
        angle = wiring.Measure(Signals.MachineAngle);
        speed = wiring.Measure(Signals.Speed);
    }

    public override void Reset() => torqueLaw.Reset();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Predict(ReadOnlySpan<double> inputs, Span<double> reports)
    {
        double mechanical = inputs[speed] * SpaceVector.RadPerSecondPerRpm, electrical = machine.PolePairs * mechanical;
        Complex rotor = SpaceVector.Turn(inputs[angle]);
        Complex current = Model.Current = SpaceVector.FromPhases(inputs[currents..]), aligned = current * rotor.Conjugate();
        double torque = torqueLaw.Update(inputs, reports, mechanical, machine.TorqueAt(aligned.Real, aligned.Imaginary));
        Complex reference = new Complex(0, torque * currentPerTorque) * rotor, emf = new Complex(0, electrical * machine.Flux) * rotor;
        SteadyVoltage = stator.SteadyVoltage(reference, emf, electrical);
        stator.Fill(Model, emf, reference, electrical, SpaceVector.Turn(electrical * samplingPeriod), link.Read(inputs), 1);
    }
}
