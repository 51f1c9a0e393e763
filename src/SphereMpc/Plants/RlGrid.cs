using System.Numerics;

namespace SphereMpc;

/// <summary>A grid behind an RL filter, which starts by taking a given complex power.</summary>
internal sealed class RlGrid(GridParameters grid, Complex initialPower) : AcLoad
{
    public override IReadOnlyList<Signal> Signals { get; } =
    [
        .. SphereMpc.Signals.GridCurrents, .. SphereMpc.Signals.GridVoltages,
        SphereMpc.Signals.GridAngle, SphereMpc.Signals.ActivePower, SphereMpc.Signals.ReactivePower,
    ];

    public override double Inductance => grid.Inductance;

    public override double FastestRate => (grid.Resistance / grid.Inductance) + grid.Speed;

    public override double[] InitialState() => [initialPower.Real / (1.5 * grid.Voltage), -initialPower.Imaginary / (1.5 * grid.Voltage)];

    public override Flow Derive(double time, ReadOnlySpan<double> state, Complex voltage, Span<double> rate)
    {
        Complex current = new(state[0], state[1]), emf = Emf(time);
        Complex slope = (voltage - current.Scale(grid.Resistance) - emf).Scale(1 / grid.Inductance);
        (rate[0], rate[1]) = (slope.Real, slope.Imaginary);
        return new Flow(current, -1.5 * SpaceVector.Dot(emf, current), 1.5 * grid.Resistance * current.Square());
    }

    public override double StoredEnergy(ReadOnlySpan<double> state) => 0.75 * grid.Inductance * new Complex(state[0], state[1]).Square();

    public override void Observe(double time, ReadOnlySpan<double> state, Span<double> values)
    {
        Complex current = new(state[0], state[1]), emf = Emf(time), power = (emf * current.Conjugate()).Scale(1.5);
        (values[0], values[1], values[2]) = current.Phases();
        (values[3], values[4], values[5]) = emf.Phases();
        (values[6], values[7], values[8]) = (grid.Speed * time, power.Real, power.Imaginary);
    }

    private Complex Emf(double time) => SpaceVector.Turn(grid.Speed * time).Scale(grid.Voltage);
}
