using System.Numerics;
using System.Runtime.CompilerServices;

namespace SphereMpc.Control.Sides;

/// <summary>
/// The grid's outer loop, which gives the current that carries the wanted P and Q. Beside a machine it passes on that machine's
/// power and holds the link; alone, it follows a given power.
/// </summary>
internal sealed class PowerLaw
{
    private readonly TorqueLaw? machine;
    private readonly LinkSensor link;
    private readonly double powerLimit, currentLimit;
    private readonly int demand, reactive, report;
    private PiLoop linkLoop;

    public PowerLaw(GridParameters grid, GridControl control, TorqueLaw? machine, double samplingPeriod, Wiring wiring, LinkSensor link)
    {
        control.Validate();
        (Control, this.machine, this.link, powerLimit, currentLimit) = (control, machine, link, control.PowerLimit, control.CurrentLimit);
        LeastVoltageSquared = Math.Pow(0.05 * grid.Voltage, 2);
        Pll = control.PllBandwidth is { } bandwidth ? new PhaseLockedLoop(grid, bandwidth, samplingPeriod) : null;
        linkLoop = new PiLoop(control.LinkProportionalGain, control.LinkIntegralGain * samplingPeriod);
        demand = machine is null
            ? wiring.Follow(Signals.ActivePowerDemand, control.ActivePower)
            : wiring.Follow(Signals.LinkVoltageReference, control.LinkVoltage ?? link.Nominal);
        reactive = wiring.Follow(Signals.ReactivePowerReference, control.ReactivePower);
        report = wiring.Report(Signals.ActivePowerReference);
    }

    public GridControl Control { get; }

    public bool HoldsLink => machine is not null;

    public PhaseLockedLoop? Pll { get; }

    /// <summary>Keeps the current finite when the grid is gone.</summary>
    public double LeastVoltageSquared { get; }

    /// <summary>|e|² in the last update.</summary>
    public double VoltageSquared { get; private set; }

    public void Reset()
    {
        linkLoop.Integral = 0;
        Pll?.Reset();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Complex Update(ReadOnlySpan<double> inputs, Span<double> reports, Complex emf)
    {
        Complex voltage = Pll?.Update(emf) ?? emf;
        VoltageSquared = double.MaxNative(voltage.Square(), LeastVoltageSquared);

        // P gets what Q leaves of the current limit.
        double room = (2.25 * VoltageSquared * currentLimit * currentLimit) - (inputs[reactive] * inputs[reactive]);
        double limit = double.IsFinite(currentLimit) ? double.MinNative(powerLimit, Math.Sqrt(double.MaxNative(room, 0))) : powerLimit;
        double linkVoltage = link.Read(inputs);
        double power = reports[report] = machine is null
            ? double.ClampNative(inputs[demand], -limit, limit)
            : linkLoop.Update(linkVoltage - inputs[demand], limit, linkVoltage, -machine.Power);
        return (new Complex(power, -inputs[reactive]) * voltage).Scale(1 / (1.5 * VoltageSquared)).Within(currentLimit);
    }
}
