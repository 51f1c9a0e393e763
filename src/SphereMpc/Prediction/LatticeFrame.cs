using System.Numerics;
using System.Runtime.CompilerServices;
using SphereMpc.Decoding.Lattice;

namespace SphereMpc.Prediction;

/// <summary>
/// Measures a three-phase current's error on the lattice of the converter's voltages, where moving a leg by one level
/// adds its phase's axis. In a salient machine, that is an error of the flux.
/// </summary>
internal readonly struct LatticeFrame
{
    /// <param name="model">A model whose first two states are that current.</param>
    /// <param name="step">The step at whose end the error is measured.</param>
    /// <param name="spacing">The distance between two levels.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LatticeFrame(HorizonModel model, int step, double spacing)
    {
        ToCurrent = Response(model.Input(step), spacing);
        ToPoint = ToCurrent.Inverse;
        Weight = ToCurrent.Transposed * ToCurrent * model.Weight;
    }

    public PlaneMap ToCurrent { get; }

    public PlaneMap ToPoint { get; }

    /// <summary>A point z costs zᵀ·Weight·z in J.</summary>
    public PlaneMap Weight { get; }

    /// <summary>That cost is CostUnit·(|z|² + Re(Saliency·z²)).</summary>
    public double CostUnit => (Weight.XX + Weight.YY) / 2;

    /// <summary>Less than 1 in magnitude. It turns backwards, at twice the rotor's speed.</summary>
    public Complex Saliency => new Complex((Weight.XX - Weight.YY) / 2, -Weight.XY).Scale(1 / CostUnit);

    /// <summary>What a voltage on the lattice adds to a space vector, given that vector's two rows of B.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PlaneMap Response(ReadOnlySpan<double> input, double spacing) => new PlaneMap(
        input[0], (input[1] - input[2]) * (1 / SpaceVector.Sqrt3),
        input[3], (input[4] - input[5]) * (1 / SpaceVector.Sqrt3)) * spacing;

    public Complex CurrentOf(Complex point) => ToCurrent * point;

    /// <summary>The error after the model's first step without any voltage, if that step starts from a given current.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Complex FreeError(HorizonModel model, Complex current)
    {
        ReadOnlySpan<double> state = model.State, transition = model.Transition(0), drift = model.Drift(0);
        int states = state.Length;
        double alpha = drift[0] + (transition[0] * current.Real) + (transition[1] * current.Imaginary);
        double beta = drift[1] + (transition[states] * current.Real) + (transition[states + 1] * current.Imaginary);
        for (int other = 2; other < states; other++)
        {
            alpha += transition[other] * state[other];
            beta += transition[states + other] * state[other];
        }
        return ToPoint * (new Complex(alpha, beta) - model.VectorReferences[0]);
    }

    /// <summary>What the first step adds to an error of zero: the opposite of the steady voltage. It turns with the reference.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Complex SteadyDrift(HorizonModel model) => FreeError(model, model.VectorReferences[0] * model.Point.Turn.Conjugate());
}
