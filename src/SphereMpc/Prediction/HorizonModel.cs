using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SphereMpc;

/// <summary>
/// One converter's linear prediction x(k+1) = A·x(k) + B·u(k) + drift(k), and the cost of its tracking error,
/// Σ weightᵢ·((C·x(k+1))ᵢ − referenceᵢ(k))². Matrices are stored row by row.
/// </summary>
public sealed class HorizonModel
{
    // A, B, C and the weights lie in one array, so that one comparison tells whether any has changed.
    private readonly double[] matrices;
    private readonly double[] drifts, references, state, next, skipped;
    private readonly int matrixStride, inputsAt, outputAt;
    private int first;

    /// <param name="states">The length of x.</param>
    /// <param name="legs">The length of u.</param>
    /// <param name="outputs">The rows of C.</param>
    /// <param name="steps">The steps to describe.</param>
    /// <param name="varying">Whether A and B differ from step to step.</param>
    internal HorizonModel(int states, int legs, int outputs, int steps, bool varying = false)
    {
        (States, Legs, Outputs, Steps, matrixStride) = (states, legs, outputs, steps, varying ? 1 : 0);
        inputsAt = (varying ? steps : 1) * states * states;
        outputAt = inputsAt + ((varying ? steps : 1) * states * legs);
        matrices = new double[outputAt + (outputs * (states + 1))];
        (drifts, references) = (new double[steps * states], new double[steps * outputs]);
        (state, next, skipped) = (new double[states], new double[states], new double[states + legs]);
        Weights.Fill(1);
        for (int row = 0; row < Math.Min(outputs, states); row++)
            Output[row * (states + 1)] = 1;
    }

    /// <summary>The steps to describe: the horizon, and one more under delay compensation.</summary>
    public int Steps { get; }

    /// <summary>x(0), the state now.</summary>
    public Span<double> State => state;

    /// <summary>C, which starts as the first rows of the identity.</summary>
    public Span<double> Output => matrices.AsSpan(outputAt, Outputs * States);

    /// <summary>The weight of each output's squared error, which starts as 1.</summary>
    public Span<double> Weights => matrices.AsSpan(matrices.Length - Outputs);

    internal int States { get; }

    internal int Legs { get; }

    internal int Outputs { get; }

    internal bool IsVarying => matrixStride > 0;

    internal ReadOnlySpan<double> Matrices => matrices;

    /// <summary>Raised by whoever changes A, B, C or the weights, so that the Hessian is factored again only then.</summary>
    internal long Revision { get; set; }

    /// <summary>Whether the model came from <see cref="SetFirstOrder"/>.</summary>
    internal bool IsFirstOrder { get; private set; }

    /// <summary>A first-order model's a.</summary>
    internal double Decay => matrices[0];

    /// <summary>A first-order model's β: how far one level of one leg moves the current in a step.</summary>
    internal double Pitch => matrices[inputsAt];

    /// <summary>A first-order model's weight.</summary>
    internal double Weight => matrices[^1];

    /// <summary>A three-phase model's states, as space vectors.</summary>
    internal Span<Complex> VectorState => MemoryMarshal.Cast<double, Complex>(state.AsSpan());

    /// <summary>A three-phase model's drifts, step after step.</summary>
    internal Span<Complex> VectorDrifts
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.Cast<double, Complex>(drifts.AsSpan(States * first));
    }

    /// <summary>A three-phase model's references, step after step.</summary>
    internal Span<Complex> VectorReferences
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.Cast<double, Complex>(references.AsSpan(Outputs * first));
    }

    internal Span<double> Drifts => drifts.AsSpan(States * first);

    internal Span<double> References => references.AsSpan(Outputs * first);

    /// <summary>The first two states: the converter's current, in every three-phase model.</summary>
    internal ref Complex Current => ref Unsafe.As<double, Complex>(ref state[0]);

    /// <summary>The state before <see cref="SkipStep"/>.</summary>
    internal ReadOnlySpan<double> SkippedState => skipped.AsSpan(0, States);

    internal ReadOnlySpan<double> SkippedPositions => skipped.AsSpan(States);

    /// <summary>A of a step, which counts from 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Transition(int step) => matrices.AsSpan(0, inputsAt).Slice(matrixStride * (first + step) * States * States, States * States);

    /// <summary>B of a step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Input(int step) => matrices.AsSpan(0, outputAt).Slice(inputsAt + (matrixStride * (first + step) * States * Legs), States * Legs);

    /// <summary>What a step adds to the state whatever the switches do.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Drift(int step) => drifts.AsSpan((first + step) * States, States);

    /// <summary>What the outputs should be at the end of a step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Reference(int step) => references.AsSpan((first + step) * Outputs, Outputs);

    /// <summary>Makes this i(k+1) = a·i(k) + β·Σ axis·u(k) + drift(k), with the three unit phase axes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void SetFirstOrder(double decay, double pitch, double weight)
    {
        if (IsFirstOrder && decay == Decay && pitch == Pitch && weight == Weight)
            return;
        IsFirstOrder = true;
        Revision++;

        // Two rows each of A, B and C, and then the weights.
        Span<double> all = matrices.AsSpan(0, 16);
        all[0] = all[3] = decay;
        all[4] = pitch;
        all[5] = all[6] = -pitch / 2;
        all[8] = pitch * (SpaceVector.Sqrt3 / 2);
        all[9] = -all[8];
        all[14] = all[15] = weight;
    }

    /// <summary>Moves x through one step. Without positions, it is the free response.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal void Advance(int step, Span<double> x, ReadOnlySpan<double> positions)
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
    internal void SkipStep(ReadOnlySpan<double> positions)
    {
        state.CopyTo(skipped, 0);
        positions.CopyTo(skipped.AsSpan(States));
        Advance(0, state, positions);
        first = 1;
    }

    /// <summary>Undoes the renumbering of <see cref="SkipStep"/>, before the model is filled again.</summary>
    internal void Rewind() => first = 0;
}
