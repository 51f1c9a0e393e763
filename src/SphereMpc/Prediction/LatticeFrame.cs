using System.Numerics;
using System.Runtime.CompilerServices;

namespace SphereMpc.Prediction;

/// <summary>
/// Measures a three-phase current's error on the lattice of the converter's voltages, where moving a leg by one level
/// adds its phase's axis. A point z there is the current Gain·z + Mirror·z̄, and the second term is a salient machine's.
/// </summary>
internal readonly struct LatticeFrame
{
    private readonly Complex gain, mirror;
    private readonly double perDeterminant;

    /// <param name="model">A model with a <see cref="CurrentLoop"/>.</param>
    /// <param name="step">The step at whose end the error is measured.</param>
    /// <param name="spacing">The distance between two levels.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LatticeFrame(HorizonModel model, int step, double spacing)
    {
        ReadOnlySpan<double> input = model.Input(step);
        Complex alongReal = new Complex(input[0], input[3]).Scale(spacing);
        Complex alongImaginary = new Complex(input[1] - input[2], input[4] - input[5]).Scale(spacing / SpaceVector.Sqrt3);
        gain = new Complex(alongReal.Real + alongImaginary.Imaginary, alongReal.Imaginary - alongImaginary.Real).Scale(0.5);
        mirror = alongReal - gain;
        perDeterminant = 1 / (gain.Square() - mirror.Square());
        double meanSquare = gain.Square() + mirror.Square();
        CostUnit = model.Weight * meanSquare;
        Saliency = (gain * mirror.Conjugate()).Scale(2 / meanSquare);
    }

    /// <summary>A point z costs CostUnit·(|z|² + Re(Saliency·z²)) in J.</summary>
    public double CostUnit { get; }

    /// <summary>Less than 1 in magnitude. It turns backwards, at twice the rotor's speed.</summary>
    public Complex Saliency { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Complex PointOf(Complex current) =>
        ((gain.Conjugate() * current) - (mirror * current.Conjugate())).Scale(perDeterminant);

    public Complex CurrentOf(Complex point) => (gain * point) + (mirror * point.Conjugate());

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
        return PointOf(new Complex(alpha, beta) - model.VectorReferences[0]);
    }

    /// <summary>What the first step adds to an error of zero: the opposite of the steady voltage. It turns with the reference.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Complex SteadyDrift(HorizonModel model) => FreeError(model, model.VectorReferences[0] * model.Point.Turn.Conjugate());
}
