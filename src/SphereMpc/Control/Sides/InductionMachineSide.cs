using System.Numerics;
using System.Runtime.CompilerServices;
using SphereMpc.Plants;
using SphereMpc.Prediction;

namespace SphereMpc.Control.Sides;

/// <summary>What an induction machine is to do: a torque in N·m, a steady magnetising current in A, and a limit on the whole current in A.</summary>
internal sealed record InductionControl(Profile Torque, double MagnetizingCurrent, double CurrentLimit = double.PositiveInfinity)
{
    public double MostTorqueCurrent => Math.Sqrt(Math.Max(0, (CurrentLimit * CurrentLimit) - (MagnetizingCurrent * MagnetizingCurrent)));
}

/// <summary>Stator current control of an induction machine, oriented on a rotor flux that it works out from the currents.</summary>
internal sealed class InductionMachineSide : CurrentSide
{
    private readonly double samplingPeriod, torqueConstant, coupling, mostTorqueCurrent;
    private readonly Complex pole;
    private readonly int currents, demand, torqueReport;
    private Complex flux, lastCurrent;
    private bool started;

    public InductionMachineSide(InductionParameters machine, InductionControl control, MpcOptions options, Wiring wiring, LinkSensor link)
        : base(link.Converter("machine"), new HorizonModel(4, 3, 2, options.ModelSteps), machine.TransientInductance)
    {
        (Machine, Control, samplingPeriod, mostTorqueCurrent) = (machine, control, options.SamplingPeriod, control.MostTorqueCurrent);
        (torqueConstant, coupling, pole) = (machine.TorqueConstant, machine.Coupling, machine.RotorPole);
        double feed = machine.RotorResistance * coupling;
        Complex[,] rates = { { -(machine.StatorResistance + (coupling * feed)) / Inductance, -coupling * pole / Inductance }, { feed, pole } };
        Model.Shape(LinearModel.Discretize(rates, Inductance, link.Nominal, options));
        Model.Weights.Fill(options.CurrentWeight);
        (FluxTurn, FluxGain) = (Complex.Exp(pole * samplingPeriod), feed * samplingPeriod / 2);
        demand = wiring.Follow(Signals.TorqueDemand, control.Torque);
        currents = wiring.Measure(Signals.MachineCurrents);
        torqueReport = wiring.Report(Signals.TorqueReference);
    }

    public InductionParameters Machine { get; }

    public InductionControl Control { get; }

    /// <summary>The flux estimate is the trapezoid rule in the rotor's frame: ψ' = turn·(ψ + gain·i) + gain·i'.</summary>
    public Complex FluxTurn { get; }

    public double FluxGain { get; }

    public override void Reset() => started = false;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Predict(ReadOnlySpan<double> inputs, Span<double> reports)
    {
        Complex current = SpaceVector.FromPhases(inputs[currents..]);
        double direct = Control.MagnetizingCurrent, steadyFlux = Machine.Magnetizing * direct;
        flux = started ? (FluxTurn * (flux + lastCurrent.Scale(FluxGain))) + current.Scale(FluxGain) : SteadyFlux(current, TorqueCurrent(inputs[demand], steadyFlux));
        (lastCurrent, started) = (current, true);

        // An unmagnetised machine has no direction yet, and would ask for any current at all.
        double size = Math.Sqrt(flux.Square()), working = double.MaxNative(size, steadyFlux / 2);
        Complex frame = size > 0 ? flux.Scale(1 / size) : Complex.One;
        double quadrature = TorqueCurrent(inputs[demand], working), speed = pole.Imaginary + (Machine.RotorResistance * coupling * quadrature / working);
        reports[torqueReport] = torqueConstant * working * quadrature;
        Complex reference = Reference = new Complex(direct, quadrature) * frame, turn = Turn = SpaceVector.Turn(speed * samplingPeriod);
        SteadyVoltage = (new Complex(Machine.StatorResistance, speed * Inductance) * reference) + (new Complex(0, speed * coupling) * flux);
        (Model.VectorState[0], Model.VectorState[1]) = (current, flux);
        foreach (ref Complex ahead in Model.VectorReferences)
            ahead = reference *= turn;
    }

    private double TorqueCurrent(double torque, double rotorFlux) => double.ClampNative(torque / (torqueConstant * rotorFlux), -mostTorqueCurrent, mostTorqueCurrent);

    /// <summary>The flux if the first current that is measured has been turning at the slip that the torque needs.</summary>
    private Complex SteadyFlux(Complex current, double quadrature)
    {
        Complex lead = new(1, quadrature / Control.MagnetizingCurrent);
        return (current * lead.Conjugate()).Scale(Machine.Magnetizing / lead.Square());
    }
}
