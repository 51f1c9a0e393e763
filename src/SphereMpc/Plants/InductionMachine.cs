using System.Numerics;
using static SphereMpc.Signals;

namespace SphereMpc.Plants;

/// <summary>The T model of an induction machine at a constant speed. Resistances are in Ω and inductances in H.</summary>
internal sealed record InductionParameters(
    double StatorResistance, double RotorResistance, double StatorLeakage, double RotorLeakage, double Magnetizing, int PolePairs, double SpeedRpm)
{
    public double RotorInductance => RotorLeakage + Magnetizing;

    /// <summary>The part of the rotor's flux that links the stator.</summary>
    public double Coupling => Magnetizing / RotorInductance;

    /// <summary>σ·Ls, which the converter sees.</summary>
    public double TransientInductance => StatorLeakage + (Coupling * RotorLeakage);

    /// <summary>dψr/dt = pole·ψr + Rr·coupling·i.</summary>
    public Complex RotorPole => new(-RotorResistance / RotorInductance, PolePairs * SpeedRpm * SpaceVector.RadPerSecondPerRpm);

    /// <summary>The torque of one ampere across one weber of rotor flux.</summary>
    public double TorqueConstant => 1.5 * PolePairs * Coupling;

    /// <summary>The steady current, in the rotor flux's frame, that gives a torque at a stator flux; null past the pull-out torque.</summary>
    public Complex? SteadyCurrent(double torque, double statorFlux)
    {
        double stator = StatorLeakage + Magnetizing, product = torque / (TorqueConstant * Magnetizing);
        double discriminant = Math.Pow(statorFlux, 4) - Math.Pow(2 * stator * TransientInductance * product, 2);
        double direct = Math.Sqrt(((statorFlux * statorFlux) + Math.Sqrt(discriminant)) / 2) / stator;
        return discriminant < 0 ? null : new Complex(direct, product / direct);
    }
}

/// <summary>An induction machine in the stationary frame, which starts in the steady state of a current in its flux's frame.</summary>
internal sealed class InductionMachine(InductionParameters machine, Complex initialCurrent) : AcLoad
{
    private const int FluxAngle = 4;

    private readonly Complex pole = machine.RotorPole;
    private readonly double coupling = machine.Coupling, transient = machine.TransientInductance, torqueConstant = machine.TorqueConstant;

    public override IReadOnlyList<Signal> Signals { get; } = [.. MachineCurrents, MachineAngle, Torque, new("machine_flux_wb", "Wb", "Rotor flux", "flux")];

    public override double Inductance => transient;

    public override double FastestRate => pole.Magnitude + ((machine.StatorResistance + machine.RotorResistance) / transient);

    public override double[] InitialState() => [.. StateOf(initialCurrent, machine.Magnetizing * initialCurrent.Real), 0];

    public override Flow Derive(double time, ReadOnlySpan<double> state, Complex voltage, Span<double> rate)
    {
        (Complex current, Complex flux) = (Vector(state, 0), Vector(state, 1));
        Complex fluxRate = (pole * flux) + current.Scale(machine.RotorResistance * coupling);
        Write(rate, (voltage - current.Scale(machine.StatorResistance) - fluxRate.Scale(coupling)).Scale(1 / transient));
        Write(rate[2..], fluxRate);
        rate[FluxAngle] = (fluxRate * flux.Conjugate()).Imaginary / flux.Square();
        Complex rotorCurrent = (flux - current.Scale(machine.Magnetizing)).Scale(1 / machine.RotorInductance);
        double lost = 1.5 * ((machine.StatorResistance * current.Square()) + (machine.RotorResistance * rotorCurrent.Square()));
        return new Flow(current, -TorqueOf(state) * pole.Imaginary / machine.PolePairs, lost);
    }

    public override double StoredEnergy(ReadOnlySpan<double> state) => 0.75 * ((transient * Vector(state, 0).Square()) + (Vector(state, 1).Square() / machine.RotorInductance));

    public override void Observe(double time, ReadOnlySpan<double> state, Span<double> values)
    {
        (values[0], values[1], values[2]) = Vector(state, 0).Phases();
        (values[3], values[4], values[5]) = (state[FluxAngle], TorqueOf(state), Math.Sqrt(Vector(state, 1).Square()));
    }

    private double TorqueOf(ReadOnlySpan<double> state) => torqueConstant * (Vector(state, 0) * Vector(state, 1).Conjugate()).Imaginary;
}
