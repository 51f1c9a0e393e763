using System.Numerics;

namespace SphereMpc.Plants;

/// <summary>A grid behind an RL filter, which starts by taking a given complex power.</summary>
internal sealed class RlGrid(GridParameters grid, Complex initialPower, double currentLimit = double.PositiveInfinity) : AcLoad
{
    private readonly GridSource source = new(grid);

    public override IReadOnlyList<Signal> Signals => GridSource.Terminals;

    public override double Inductance => grid.Inductance;

    public override double FastestRate => (grid.Resistance / grid.Inductance) + source.FastestRate;

    public override double[] InitialState() => StateOf(source.InitialCurrent(initialPower, currentLimit));

    public override Flow Derive(double time, ReadOnlySpan<double> state, Complex voltage, Span<double> rate)
    {
        Complex current = Vector(state, 0), emf = source.Emf(time);
        Write(rate, (voltage - current.Scale(grid.Resistance) - emf).Scale(1 / grid.Inductance));
        return new Flow(current, -1.5 * SpaceVector.Dot(emf, current), 1.5 * grid.Resistance * current.Square());
    }

    public override double StoredEnergy(ReadOnlySpan<double> state) => 0.75 * grid.Inductance * Current(state).Square();

    public override void Observe(double time, ReadOnlySpan<double> state, Span<double> values) => source.Observe(time, Current(state), values);
}
