using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SphereMpc;

/// <summary>
/// One converter's linear prediction x(k+1) = A·x(k) + B·u(k) + drift(k), and the cost of its tracking error,
/// Σ weightᵢ·((C·x(k+1))ᵢ − referenceᵢ(k))². Matrices are stored row by row.
/// </summary>
internal sealed class HorizonModel
{
    private readonly double[] transitions, inputs, drifts, references, state, next, output, weights;
    private readonly int matrixStride;
    private int first;

    /// <param name="states">The length of x.</param>
    /// <param name="legs">The length of u.</param>
    /// <param name="outputs">The rows of C, which starts as the first rows of the identity, with weights of one.</param>
    /// <param name="steps">The steps to describe.</param>
    /// <param name="varying">Whether A and B differ from step to step.</param>
    public HorizonModel(int states, int legs, int outputs, int steps, bool varying = false)
    {
        (States, Legs, Outputs, Steps) = (states, legs, outputs, steps);
        matrixStride = varying ? 1 : 0;
        transitions = new double[(varying ? steps : 1) * states * states];
        inputs = new double[(varying ? steps : 1) * states * legs];
        drifts = new double[steps * states];
        references = new double[steps * outputs];
        state = new double[states];
        next = new double[states];
        output = new double[outputs * states];
        weights = [.. Enumerable.Repeat(1.0, outputs)];
        for (int row = 0; row < Math.Min(outputs, states); row++)
            output[row * (states + 1)] = 1;
    }

    public int States { get; }

    public int Legs { get; }

    public int Outputs { get; }

    public int Steps { get; }

    /// <summary>Raised by whoever changes A, B, C or the weights, so that the Hessian is factored again only then.</summary>
    public long Revision { get; set; }

    /// <summary>Whether the model came from <see cref="SetFirstOrder"/>.</summary>
    public bool IsFirstOrder { get; private set; }

    /// <summary>A first-order model's a.</summary>
    public double Decay => transitions[0];

    /// <summary>A first-order model's β: how far one level of one leg moves the current in a step.</summary>
    public double Pitch => inputs[0];

    public Span<double> State => state;

    public Span<double> Output => output;

    public Span<double> Weights => weights;

    /// <summary>The drift of a two-state model in each step.</summary>
    public Span<Complex> VectorDrifts => MemoryMarshal.Cast<double, Complex>(drifts.AsSpan(2 * first));

    /// <summary>The reference of a two-output model at the end of each step.</summary>
    public Span<Complex> VectorReferences => MemoryMarshal.Cast<double, Complex>(references.AsSpan(2 * first));

    /// <summary>The first two states: the converter's current, in every three-phase model.</summary>
    public ref Complex Current => ref Unsafe.As<double, Complex>(ref state[0]);

    public Span<double> Transition(int step) => transitions.AsSpan(matrixStride * (first + step) * States * States, States * States);

    public Span<double> Input(int step) => inputs.AsSpan(matrixStride * (first + step) * States * Legs, States * Legs);

    public Span<double> Drift(int step) => drifts.AsSpan((first + step) * States, States);

    public Span<double> Reference(int step) => references.AsSpan((first + step) * Outputs, Outputs);

    /// <summary>Makes this i(k+1) = a·i(k) + β·Σ axis·u(k) + drift(k), with the three unit phase axes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetFirstOrder(double decay, double pitch, double weight)
    {
        if (IsFirstOrder && decay == Decay && pitch == Pitch && weight == weights[0])
            return;
        IsFirstOrder = true;
        Revision++;
        transitions[0] = transitions[3] = decay;
        inputs[0] = pitch;
        inputs[1] = inputs[2] = -pitch / 2;
        inputs[4] = pitch * (SpaceVector.Sqrt3 / 2);
        inputs[5] = -inputs[4];
        weights[0] = weights[1] = weight;
    }

    /// <summary>Moves x through one step. Without positions, it is the free response.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance(int step, Span<double> x, ReadOnlySpan<double> positions)
    {
        ReadOnlySpan<double> a = Transition(step), b = Input(step), drift = Drift(step);
        for (int row = 0; row < next.Length; row++)
        {
            double sum = drift[row];
            for (int column = 0; column < x.Length; column++)
                sum += a[(row * x.Length) + column] * x[column];
            for (int leg = 0; leg < positions.Length; leg++)
                sum += b[(row * positions.Length) + leg] * positions[leg];
            next[row] = sum;
        }
        for (int row = 0; row < next.Length; row++)
            x[row] = next[row];
    }

    /// <summary>Starts the horizon one step later, after positions that are already decided.</summary>
    public void SkipStep(ReadOnlySpan<double> positions)
    {
        Advance(0, state, positions);
        first = 1;
    }

    /// <summary>Undoes the renumbering of <see cref="SkipStep"/>, before the model is filled again.</summary>
    public void Rewind() => first = 0;
}
