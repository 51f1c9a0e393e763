using System.Numerics;
using System.Runtime.CompilerServices;

namespace SphereMpc;

/// <summary>
/// Predictive power control of the grid converter, which passes on the machine's power and holds the link. The error in P
/// and Q is 1.5·|e| times an error in current, so the model tracks the current that carries them.
/// </summary>
internal sealed class GridSide : Side
{
    private readonly TorqueLaw machine;
    private readonly InductorModel filter;
    private readonly LinkSensor link;
    private readonly Complex turn;
    private readonly double speed, powerLimit, leastVoltageSquared;
    private readonly bool errorInWatts;
    private readonly int currents, voltages, linkReference, reactiveReference, powerReport;
    private PiLoop linkLoop;

    public GridSide(GridParameters grid, GridControl control, TorqueLaw machine, LinkSensor link, MpcOptions options, Wiring wiring)
        : base(Converter.ThreePhase("grid", 3), new HorizonModel(2, 3, 2, options.Horizon))
    {
        control.Validate();
        (this.machine, this.link, speed, powerLimit) = (machine, link, grid.Speed, control.PowerLimit);
        filter = new InductorModel(grid.Resistance, grid.Inductance, options);
        turn = SpaceVector.Turn(speed * options.SamplingPeriod);
        leastVoltageSquared = Math.Pow(0.05 * grid.Voltage, 2);
        errorInWatts = control.Error == GridError.Power;
        filter.Shape(Model, link.Nominal, Weight(grid.Voltage * grid.Voltage));
        linkLoop = new PiLoop(control.LinkProportionalGain, control.LinkIntegralGain * options.SamplingPeriod);
        currents = wiring.Measure(Signals.GridCurrents);
        voltages = wiring.Measure(Signals.GridVoltages);
        linkReference = wiring.Follow(Signals.LinkVoltageReference, control.LinkVoltage ?? link.Nominal);
        reactiveReference = wiring.Follow(Signals.ReactivePowerReference, control.ReactivePower);
        powerReport = wiring.Report(Signals.ActivePowerReference);
    }

    public override void Reset() => linkLoop.Integral = 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Predict(ReadOnlySpan<double> inputs, Span<double> reports)
    {
        double linkVoltage = link.Read(inputs);
        double power = reports[powerReport] = linkLoop.Update(linkVoltage - inputs[linkReference], powerLimit, linkVoltage, -machine.Power);
        Complex emf = SpaceVector.FromPhases(inputs[voltages..]);
        double voltageSquared = double.MaxNative(emf.Square(), leastVoltageSquared);
        Complex reference = (new Complex(power, -inputs[reactiveReference]) * emf).Scale(1 / (1.5 * voltageSquared));
        Model.Current = SpaceVector.FromPhases(inputs[currents..]);
        SteadyVoltage = filter.SteadyVoltage(reference, emf, speed);
        filter.Fill(Model, emf, reference, speed, turn, linkVoltage, Weight(voltageSquared));
    }

    private double Weight(double voltageSquared) => errorInWatts ? 2.25 * voltageSquared : 1;
}
