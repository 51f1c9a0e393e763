using System.Numerics;

namespace SphereMpc.Plants;

/// <summary>A grid behind an RL filter, which starts by taking a given complex power.</summary>
internal class RlGrid(GridParameters grid, Complex initialPower, double currentLimit = double.PositiveInfinity) : AcLoad
{
    private readonly GridParameters lumped = grid.Lumped;

    public override IReadOnlyList<Signal> Signals => Source.Signals;

    public override double Inductance => lumped.Inductance;

    public override double FastestRate => (lumped.Resistance / lumped.Inductance) + Source.FastestRate;

    protected GridSource Source { get; } = new(grid);

    public static RlGrid Of(GridParameters grid, Complex initialPower, double currentLimit = double.PositiveInfinity) =>
        grid.SourceImpedance == 0 ? new RlGrid(grid, initialPower, currentLimit) : new Weak(grid, initialPower, currentLimit);

    public override double[] InitialState() => StateOf(Source.InitialCurrent(initialPower, currentLimit));

    public override Flow Derive(double time, ReadOnlySpan<double> state, Complex voltage, Span<double> rate)
    {
        Complex current = Vector(state, 0), emf = Source.Emf(time);
        Write(rate, (voltage - current.Scale(lumped.Resistance) - emf).Scale(1 / lumped.Inductance));
        return new Flow(current, -1.5 * SpaceVector.Dot(emf, current), 1.5 * lumped.Resistance * current.Square());
    }

    public override double StoredEnergy(ReadOnlySpan<double> state) => 0.75 * lumped.Inductance * Current(state).Square();

    public override void Observe(double time, ReadOnlySpan<double> state, Span<double> values) => Source.Observe(time, Current(state), 0, values);

    /// <summary>Between two inductors, the coupling point has a share of each switching.</summary>
    private sealed class Weak(GridParameters grid, Complex initialPower, double currentLimit) : RlGrid(grid, initialPower, currentLimit), IVoltageObserver
    {
        public void ObserveSwitched(double time, ReadOnlySpan<double> state, Complex voltage, Span<double> values) =>
            Source.Observe(time, Current(state), voltage, values);
    }
}
