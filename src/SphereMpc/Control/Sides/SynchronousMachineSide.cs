using System.Numerics;
using System.Runtime.CompilerServices;
using SphereMpc.Plants;
using SphereMpc.Prediction;

namespace SphereMpc.Control.Sides;

/// <summary>Current control of a permanent-magnet machine, at the most torque per ampere.</summary>
internal sealed class SynchronousMachineSide : CurrentSide
{
    private readonly TorquePerAmpere curve;
    private readonly InductorModel round;
    private readonly SalientModel salient;
    private readonly LinkSensor link;
    private readonly double samplingPeriod, weight;
    private readonly int currents, angle, speed;

    public SynchronousMachineSide(MachineParameters machine, RotorParameters rotor, MachineControl control, MpcOptions options, Wiring wiring, LinkSensor link)
        : base(link.Converter("machine"), new HorizonModel(2, 3, 2, options.ModelSteps, varying: machine.IsSalient), Math.Min(machine.Inductance, machine.QuadratureInductance))
    {
        (Machine, IsSalient, this.link, samplingPeriod, weight) = (machine, machine.IsSalient, link, options.SamplingPeriod, options.CurrentWeight);
        (curve, round, salient) = (new(machine), new(machine.Resistance, machine.Inductance, options), new(machine, options));
        TorqueLaw = new TorqueLaw(control, rotor, curve.MostTorque(control.CurrentLimit), samplingPeriod, wiring);
        currents = wiring.Measure(Signals.MachineCurrents);
        angle = wiring.Measure(Signals.MachineAngle);
        speed = wiring.Measure(Signals.Speed);
        Model.Weights.Fill(weight);
        Fill(Complex.One, 0, 0, link.Nominal);
    }

    public MachineParameters Machine { get; }

    public bool IsSalient { get; }

    public TorqueLaw TorqueLaw { get; }

    public override void Reset() => TorqueLaw.Reset();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Predict(ReadOnlySpan<double> inputs, Span<double> reports)
    {
        double mechanical = inputs[speed] * SpaceVector.RadPerSecondPerRpm;
        Complex rotor = SpaceVector.Turn(inputs[angle]);
        Complex current = Model.Current = SpaceVector.FromPhases(inputs[currents..]), aligned = current * rotor.Conjugate();
        double torque = TorqueLaw.Update(inputs, reports, mechanical, Machine.TorqueAt(aligned.Real, aligned.Imaginary));
        Fill(rotor, Machine.PolePairs * mechanical, curve.Current(torque), link.Read(inputs));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Fill(Complex rotor, double electrical, Complex wanted, double linkVoltage)
    {
        // Saliency adds a voltage to that of a round rotor with the direct axis's inductance.
        Complex emf = new Complex(electrical * Machine.Saliency * wanted.Imaginary, electrical * Machine.Flux) * rotor;
        (Reference, Turn) = (wanted * rotor, SpaceVector.Turn(electrical * samplingPeriod));
        SteadyVoltage = round.SteadyVoltage(Reference, emf, electrical);
        if (IsSalient)
            salient.Fill(Model, rotor, Turn, wanted, linkVoltage);
        else
            round.Fill(Model, emf, Reference, electrical, Turn, linkVoltage, weight);
    }
}
