using System.Numerics;
using System.Runtime.CompilerServices;
using SphereMpc.Prediction;

namespace SphereMpc.Control.Sides;

/// <summary>
/// Power control through an RL filter. The error in P and Q is 1.5·|e| times an error in current, so the model tracks the current
/// that carries them.
/// </summary>
internal sealed class GridSide : CurrentSide
{
    private readonly InductorModel filter;
    private readonly LinkSensor link;
    private readonly double speed, currentWeight;
    private readonly bool errorInWatts;
    private readonly int currents, voltages;

    public GridSide(GridParameters grid, GridControl control, TorqueLaw? machine, MpcOptions options, Wiring wiring, LinkSensor link)
        : base(link.Converter("grid"), new HorizonModel(2, 3, 2, options.ModelSteps), grid.Inductance)
    {
        (Grid, this.link, speed, currentWeight, errorInWatts) = (grid, link, grid.Speed, options.CurrentWeight, control.Error == GridError.Power);
        filter = new InductorModel(grid.Resistance, grid.Inductance, options);
        filter.Shape(Model, link.Nominal, Weight(grid.Voltage * grid.Voltage));
        Turn = SpaceVector.Turn(speed * options.SamplingPeriod);
        currents = wiring.Measure(Signals.GridCurrents);
        voltages = wiring.Measure(Signals.GridVoltages);
        PowerLaw = new PowerLaw(grid, control, machine, options.SamplingPeriod, wiring, link);
    }

    public GridParameters Grid { get; }

    public PowerLaw PowerLaw { get; }

    public override void Reset() => PowerLaw.Reset();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Predict(ReadOnlySpan<double> inputs, Span<double> reports)
    {
        Complex emf = SpaceVector.FromPhases(inputs[voltages..]), reference = Reference = PowerLaw.Update(inputs, reports, emf);
        Model.Current = SpaceVector.FromPhases(inputs[currents..]);
        SteadyVoltage = filter.SteadyVoltage(reference, emf, speed);
        filter.Fill(Model, emf, reference, speed, Turn, link.Read(inputs), Weight(PowerLaw.VoltageSquared));
    }

    private double Weight(double voltageSquared) => errorInWatts ? 2.25 * voltageSquared : currentWeight;
}
