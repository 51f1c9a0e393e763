using System.Numerics;
using SphereMpc.Equations;
using SphereMpc.Plants;
using SphereMpc.Prediction;
using static SphereMpc.Equations.Functions;

namespace SphereMpc.Control.Laws;

/// <summary>What an induction machine is to do.</summary>
/// <param name="Torque">In N·m.</param>
/// <param name="MagnetizingCurrent">The steady current along the rotor flux, in A.</param>
/// <param name="CurrentLimit">The limit on the whole current, in A.</param>
internal sealed record InductionControl(Profile Torque, double MagnetizingCurrent, double CurrentLimit = double.PositiveInfinity)
{
    public double MaxTorqueCurrent => Math.Sqrt(Math.Max(0, (CurrentLimit * CurrentLimit) - (MagnetizingCurrent * MagnetizingCurrent)));
}

/// <summary>Stator current control of an induction machine, oriented on a rotor flux that it works out from the currents.</summary>
internal sealed class InductionMachineLaw(InductionParameters machine, InductionControl control, int levels) : IControlLaw
{
    public Converter Converter { get; } = Converter.ThreePhase("machine", levels);

    /// <summary>What an ampere of stator current adds to the rotor flux's rate.</summary>
    private double Feed => machine.RotorResistance * machine.Coupling;

    private double SteadyFlux => machine.Magnetizing * control.MagnetizingCurrent;

    public LinearPrediction Describe(Side side)
    {
        Real demand = side.Follow(Signals.TorqueDemand, control.Torque);
        Phasor current = side.MeasurePhases(Signals.MachineCurrents).Named("machine_current");
        Phasor flux = EstimateFlux(side, current, TorqueCurrent(demand, SteadyFlux));

        // An unmagnetised machine has no direction yet, and would ask for any current at all.
        Real magnitude = flux.Magnitude.Named("flux_magnitude");
        Real working = Max(magnitude, SteadyFlux / 2).Named("working_flux");
        Phasor axis = Select(magnitude > 0, flux / magnitude, 1).Named("flux_axis");
        Real torqueCurrent = TorqueCurrent(demand, working).Named("torque_current");
        side.Watch("reference.machine_current_limit_a", demand / (machine.TorqueConstant * working), control.MaxTorqueCurrent);
        side.Report(Signals.TorqueReference, machine.TorqueConstant * working * torqueCurrent);

        Real speed = (machine.RotorPole.Imaginary + (Feed * torqueCurrent / working)).Named("stator_speed");
        Phasor turn = Turn(speed * side.Options.SamplingPeriod).Named("turn");
        Phasor reference = (new Phasor(control.MagnetizingCurrent, torqueCurrent) * axis).Named("machine_current_ref");
        Phasor impedance = new(machine.StatorResistance, speed * machine.TransientInductance);
        LinearModel step = Continuous().Discretize(side.Options.SamplingPeriod, side.Options.Discretization);
        return new LinearPrediction(
            LinearPrediction.Stack(current, flux),
            LinearModel.Times(step.A, 1),
            LinearModel.Times(step.B, side.LinkVoltage),
            Drift: new Real[4],
            side.Turning(reference * turn, turn).Named("reference_ahead").Parts)
        {
            Weights = [side.Options.CurrentWeight, side.Options.CurrentWeight],
            SteadyVoltage = ((impedance * reference) + (new Phasor(0, speed * machine.Coupling) * flux)).Named("steady_voltage"),
            CurrentLoop = new(reference, turn, machine.TransientInductance),
        };
    }

    private Real TorqueCurrent(Real torque, Real rotorFlux) =>
        Clamp(torque / (machine.TorqueConstant * rotorFlux), -control.MaxTorqueCurrent, control.MaxTorqueCurrent);

    private LinearModel Continuous()
    {
        (double inductance, double coupling, Complex pole) = (machine.TransientInductance, machine.Coupling, machine.RotorPole);
        Complex[,] rates =
        {
            { -(machine.StatorResistance + (coupling * Feed)) / inductance, -coupling * pole / inductance },
            { Feed, pole },
        };
        return LinearModel.OfSpaceVectors(rates, inductance);
    }

    /// <summary>The trapezoid rule in the rotor's frame. In a fault, the machine's model stands in for the measured current.</summary>
    private Phasor EstimateFlux(Side side, Phasor current, Real firstTorqueCurrent)
    {
        double period = side.Options.SamplingPeriod, gain = Feed * period / 2;
        Complex turn = Complex.Exp(machine.RotorPole * period);

        // The first current is taken to have been turning at the slip that the torque needs.
        Phasor firstFlux = machine.Magnetizing * current / new Phasor(1, firstTorqueCurrent / control.MagnetizingCurrent);
        Kept<Phasor> lastFlux = side.Keep("rotor_flux", ((firstFlux - (gain * current)) / turn) - (gain * current));
        Kept<Phasor> lastCurrent = side.Keep("last_current", current);
        Phasor FluxAt(Phasor now)
        {
            // Only the change is worked out, so that single precision keeps its digits.
            Phasor added = gain * lastCurrent.Value;
            return (lastFlux.Value + (((turn - 1) * (lastFlux.Value + added)) + (added + (gain * now)))).Named("flux");
        }

        LinearModel step = Continuous().Discretize(period, Discretization.Exact);
        Phasor driven = side.AppliedPositions
            .Select((position, leg) => (Phasor)new Complex(step.B[0, leg], step.B[1, leg]) * side.NominalLinkVoltage * position)
            .Aggregate((sum, part) => sum + part);
        Phasor expected = ((lastCurrent.Value * step.Coupling(0, 0)) + (lastFlux.Value * step.Coupling(0, 1)) + driven).Named("expected_current");
        (lastCurrent.Next, lastFlux.Next) = (current, FluxAt(current));
        (lastCurrent.NextInFault, lastFlux.NextInFault) = (expected, FluxAt(expected));
        return lastFlux.Next;
    }
}
