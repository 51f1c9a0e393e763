using SphereMpc.Equations;
using SphereMpc.Plants;
using SphereMpc.Prediction;
using static SphereMpc.Equations.Functions;

namespace SphereMpc.Control.Laws;

/// <summary>Current control of a permanent-magnet machine, at the most torque per ampere.</summary>
internal sealed class SynchronousMachineLaw(MachineParameters machine, RotorParameters rotor, MachineControl control, int levels)
    : IControlLaw
{
    public Converter Converter { get; } = Converter.ThreePhase("machine", levels);

    public LinearPrediction Describe(Side side)
    {
        TorqueLaw torqueLaw = new(side, control, rotor);
        Phasor current = side.MeasurePhases(Signals.MachineCurrents).Named("machine_current");
        Phasor axis = Turn(side.Measure(Signals.MachineAngle)).Named("rotor_axis");
        Real shaftSpeed = (side.Measure(Signals.Speed) * SpaceVector.RadPerSecondPerRpm).Named("shaft_speed");
        Real speed = (machine.PolePairs * shaftSpeed).Named("electrical_speed");

        TorquePerAmpere curve = new(machine);
        Real torque = torqueLaw.Reference(shaftSpeed, curve.Torque(current * axis.Conjugate), curve.MaxTorque(control.CurrentLimit));
        Phasor wanted = curve.Current(torque).Named("dq_current_ref");
        Phasor reference = (wanted * axis).Named("machine_current_ref");

        // Saliency adds a voltage to that of a round rotor with the direct axis's inductance.
        Phasor emf = (speed * new Phasor(machine.Saliency * wanted.Im, machine.Flux) * axis).Named("emf");
        LinearPrediction round = new Inductor(machine.Resistance, machine.Inductance).Predict(side, current, emf, reference, speed);
        Real weight = side.Options.CurrentWeight;
        return (machine.IsSalient ? Salient(side, round, axis) : round) with { Weights = [weight, weight] };
    }

    /// <summary>
    /// In the stationary frame, the flux L(θ)·i + ψ·exp(jθ) is the integral of v − R·i. The turning of L(θ) is exact.
    /// The resistive drop is Euler's, or the trapezoid's if an exact model is asked for.
    /// </summary>
    private LinearPrediction Salient(Side side, LinearPrediction round, Phasor presentAxis)
    {
        double period = side.Options.SamplingPeriod, drop = machine.Resistance * period;
        double mean = (machine.Inductance + machine.QuadratureInductance) / 2, swing = machine.Saliency / 2;
        double after = mean + (side.Options.Discretization == Discretization.Exact ? drop / 2 : 0), before = after - drop;
        double determinant = (after * after) - (swing * swing);

        CurrentLoop loop = round.CurrentLoop!;
        Phasor axis = side.Turning(presentAxis, loop.Turn).Named("axis_ahead");
        Phasor nextAxis = (axis * loop.Turn).Named("next_axis");
        Phasor mirror = (swing * (axis * axis)).Named("mirror");
        Phasor nextMirror = (-swing / determinant * (nextAxis * nextAxis)).Named("next_mirror");
        Phasor FluxOf(Phasor current) => (before * current) + (mirror * current.Conjugate);
        Phasor NextCurrentOf(Phasor flux) => (after / determinant * flux) + (nextMirror * flux.Conjugate);

        Real pitch = (period / 3 * side.LinkVoltage).Named("flux_pitch");
        return round with
        {
            Transition = LinearPrediction.Columns(NextCurrentOf(FluxOf(1)), NextCurrentOf(FluxOf(Phasor.J))),
            Input = LinearPrediction.Columns([.. Enumerable.Range(0, 3).Select(leg => NextCurrentOf((Phasor)SpaceVector.Axis(leg) * pitch))]),
            Drift = NextCurrentOf(machine.Flux * (axis - nextAxis)).Parts,
            CurrentLoop = loop with { Inductance = Math.Min(machine.Inductance, machine.QuadratureInductance) },
        };
    }
}
