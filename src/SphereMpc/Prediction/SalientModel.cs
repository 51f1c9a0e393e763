using System.Numerics;
using System.Runtime.CompilerServices;

namespace SphereMpc.Prediction;

/// <summary>
/// A salient machine in the stationary frame, where its flux L(θ)·i + ψ·exp(jθ) is the integral of v − R·i. The turning of L(θ) is
/// exact; the resistive drop is Euler's, or the trapezoid's if an exact model is asked for.
/// </summary>
internal readonly struct SalientModel(MachineParameters machine, MpcOptions options)
{
    private readonly double flux = machine.Flux, period = options.SamplingPeriod;
    private readonly double mean = (machine.Inductance + machine.QuadratureInductance) / 2, swing = (machine.Inductance - machine.QuadratureInductance) / 2;
    private readonly double dropAfter = options.Discretization == Discretization.Exact ? machine.Resistance * options.SamplingPeriod / 2 : 0;
    private readonly double drop = machine.Resistance * options.SamplingPeriod;

    /// <summary>Fills the model from the rotor's direction, its turn in a step and the reference in its frame.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(HorizonModel model, Complex rotor, Complex turn, Complex reference, double linkVoltage)
    {
        double before = mean - (drop - dropAfter), after = mean + dropAfter, inverse = 1 / ((after * after) - (swing * swing));
        double pitch = period * linkVoltage * (1.0 / 3);
        model.Revision++;
        for (int step = 0; step < model.Steps; step++)
        {
            Complex next = rotor * turn, twice = (rotor * rotor).Scale(swing), nextTwice = (next * next).Scale(-swing * inverse);
            Complex Current(Complex linkage) => linkage.Scale(after * inverse) + (nextTwice * linkage.Conjugate());
            SetColumn(model.Transition(step), 0, Current(before + twice));
            SetColumn(model.Transition(step), 1, Current(new Complex(twice.Imaginary, before - twice.Real)));
            for (int leg = 0; leg < 3; leg++)
                SetColumn(model.Input(step), leg, Current(SpaceVector.Axis(leg).Scale(pitch)));
            model.VectorDrifts[step] = Current((rotor - next).Scale(flux));
            model.VectorReferences[step] = reference * next;
            rotor = next;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SetColumn(Span<double> twoRows, int column, Complex value) => (twoRows[column], twoRows[(twoRows.Length / 2) + column]) = (value.Real, value.Imaginary);
}
