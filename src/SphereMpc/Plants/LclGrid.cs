using System.Numerics;
using static SphereMpc.Signals;

namespace SphereMpc.Plants;

/// <summary>The converter's inductor and the capacitor of an LCL filter. The grid's own R and L are its second inductor.</summary>
/// <param name="Resistance">In series with the converter's inductor, in Ω.</param>
/// <param name="Inductance">The converter's inductor, in H.</param>
/// <param name="Capacitance">Of a phase, in star, in F.</param>
/// <param name="Damping">In series with the capacitor, in Ω.</param>
internal sealed record FilterParameters(double Resistance, double Inductance, double Capacitance, double Damping)
{
    /// <summary>The sinusoidal steady state that gives the grid a current.</summary>
    public (Complex Current, Complex Capacitor, Complex Voltage) SteadyState(GridParameters grid, Complex emf, Complex gridCurrent)
    {
        double speed = grid.Speed;
        Complex node = emf + (new Complex(grid.Resistance, speed * grid.Inductance) * gridCurrent), lag = new(1, speed * Capacitance * Damping);
        Complex capacitor = (node * lag.Conjugate()).Scale(1 / lag.Square()), current = gridCurrent + (new Complex(0, speed * Capacitance) * capacitor);
        return (current, capacitor, node + (new Complex(Resistance, speed * Inductance) * current));
    }
}

/// <summary>A grid behind an LCL filter. Its states are the converter's current, the capacitor's voltage and the grid's current.</summary>
internal sealed class LclGrid(FilterParameters filter, GridParameters mains, Complex initialPower, double currentLimit) : AcLoad
{
    private readonly GridSource source = new(mains);
    private readonly GridParameters grid = mains.Lumped;

    public override IReadOnlyList<Signal> Signals => field ??= [.. source.Signals, .. ConverterCurrents, .. CapacitorVoltages];

    public override double Inductance => filter.Inductance;

    public override double FastestRate
    {
        get
        {
            double parallel = 1 / ((1 / filter.Inductance) + (1 / grid.Inductance));
            return source.FastestRate + ((filter.Resistance + filter.Damping + grid.Resistance) / parallel) + (1 / Math.Sqrt(parallel * filter.Capacitance));
        }
    }

    public override double[] InitialState()
    {
        Complex gridCurrent = source.InitialCurrent(initialPower, currentLimit);
        (Complex current, Complex capacitor, _) = filter.SteadyState(grid, source.InitialVoltage, gridCurrent);
        return StateOf(current, capacitor, gridCurrent);
    }

    public override Flow Derive(double time, ReadOnlySpan<double> state, Complex voltage, Span<double> rate)
    {
        (Complex current, Complex capacitor, Complex gridCurrent) = (Vector(state, 0), Vector(state, 1), Vector(state, 2));
        Complex emf = source.Emf(time), charging = current - gridCurrent, node = capacitor + charging.Scale(filter.Damping);
        Write(rate, (voltage - current.Scale(filter.Resistance) - node).Scale(1 / filter.Inductance));
        Write(rate[2..], charging.Scale(1 / filter.Capacitance));
        Write(rate[4..], (node - gridCurrent.Scale(grid.Resistance) - emf).Scale(1 / grid.Inductance));
        double lost = (filter.Resistance * current.Square()) + (filter.Damping * charging.Square()) + (grid.Resistance * gridCurrent.Square());
        return new Flow(current, -1.5 * SpaceVector.Dot(emf, gridCurrent), 1.5 * lost);
    }

    public override double StoredEnergy(ReadOnlySpan<double> state) =>
        0.75 * ((filter.Inductance * Vector(state, 0).Square()) + (filter.Capacitance * Vector(state, 1).Square()) + (grid.Inductance * Vector(state, 2).Square()));

    public override void Observe(double time, ReadOnlySpan<double> state, Span<double> values)
    {
        source.Observe(time, Vector(state, 2), Vector(state, 1) + (Vector(state, 0) - Vector(state, 2)).Scale(filter.Damping), values);
        values = values[source.Signals.Length..];
        (values[0], values[1], values[2]) = Vector(state, 0).Phases();
        (values[3], values[4], values[5]) = Vector(state, 1).Phases();
    }
}
