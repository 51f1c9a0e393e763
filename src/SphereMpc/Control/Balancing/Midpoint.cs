using System.Numerics;
using System.Runtime.CompilerServices;

namespace SphereMpc;

/// <summary>Predicts the link's imbalance, C·dVo/dt = −Σ |u|·i. Each converter's share of it can be found on its own.</summary>
internal sealed class Midpoint
{
    private const int MostStates = 6;

    // By switch position: Σ axis·u, and the change in Vo over a step for each ampere of current.
    private readonly Complex[] voltages = new Complex[27];
    private readonly Complex[] charges = new Complex[27];
    private readonly int input;

    // How far into a step its current is taken: the start for Euler, and otherwise the middle.
    private readonly double lead;

    public Midpoint(DcLinkParameters link, MpcOptions options, Wiring wiring)
    {
        input = wiring.Measure(Signals.Imbalance, -link.Voltage, link.Voltage);
        lead = options.Discretization == Discretization.Exact ? 0.5 : 0;
        for (int position = 0; position < 27; position++)
        {
            (int a, int b, int c) = ((position / 9) - 1, (position / 3 % 3) - 1, (position % 3) - 1);
            voltages[position] = SpaceVector.FromPhases(a, b, c).Scale(1.5);
            charges[position] = SpaceVector.FromPhases(Math.Abs(a), Math.Abs(b), Math.Abs(c)).Scale(-1.5 * options.SamplingPeriod / link.Capacitance);
        }
    }

    public double Imbalance(ReadOnlySpan<double> inputs) => inputs[input];

    /// <summary>Writes, for each step, the start plus the change in Vo that one converter's sequence has caused by its end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Roll(HorizonModel model, ReadOnlySpan<byte> sequence, double start, Span<double> path)
    {
        if (!model.IsFirstOrder)
        {
            RollAnyModel(model, sequence, start, path);
            return;
        }
        ReadOnlySpan<Complex> drifts = model.VectorDrifts;
        (Complex current, double decay, double pitch) = (model.Current, model.Decay, model.Pitch);
        for (int step = 0; step < path.Length; step++)
        {
            int position = Position(sequence, step);
            Complex next = current.Scale(decay) + (voltages[position].Scale(pitch) + drifts[step]);
            path[step] = start += Change(position, current, next);
            current = next;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RollAnyModel(HorizonModel model, ReadOnlySpan<byte> sequence, double start, Span<double> path)
    {
        Span<double> state = stackalloc double[MostStates];
        state = state[..model.States];
        model.State.CopyTo(state);
        for (int step = 0; step < path.Length; step++)
        {
            Complex current = new(state[0], state[1]);
            model.Advance(step, state, [sequence[3 * step] - 1, sequence[(3 * step) + 1] - 1, sequence[(3 * step) + 2] - 1]);
            path[step] = start += Change(Position(sequence, step), current, new Complex(state[0], state[1]));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Position(ReadOnlySpan<byte> sequence, int step) => (9 * sequence[3 * step]) + (3 * sequence[(3 * step) + 1]) + sequence[(3 * step) + 2];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Change(int position, Complex current, Complex next) => SpaceVector.Dot(charges[position], current + (next - current).Scale(lead));
}
