using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SphereMpc.Decoding;

namespace SphereMpc.Prediction;

/// <summary>
/// f and the centre are linear in the state, references, drifts, terminal state and previous positions. While a model's matrices stand still, one
/// stored row for each of those numbers replaces the rollout and the triangular solve.
/// </summary>
internal sealed unsafe class Gains
{
    /// <summary>A larger table would fall out of the cache, and gain nothing.</summary>
    private const int MostEntries = 32_768;

    private readonly HorizonModel model;
    private readonly LinearTerm linear;
    private readonly Pinned<double> rows;
    private readonly int length, references, drifts;

    /// <summary>Finds each row by the slow way, <paramref name="fill"/>, with that number at one and all others at zero.</summary>
    public Gains(HorizonModel model, int horizon, LinearTerm linear, Action<ReadOnlySpan<double>> fill)
    {
        (this.model, this.linear, length, Revision) = (model, linear, linear.Both.Length, model.Revision);
        (references, drifts) = (horizon * model.Outputs, horizon * model.States);
        rows = new((model.States + references + model.Legs + model.TerminalState.Length + drifts) * length);
        double[] previous = new double[model.Legs], kept = [.. model.Vectors];
        int row = 0;
        model.Vectors.Clear();
        Probe(model.State);
        Probe(model.References[..references]);
        Probe(previous);
        Probe(model.TerminalState);
        Probe(model.Drifts[..drifts]);
        kept.CopyTo(model.Vectors);

        void Probe(Span<double> numbers)
        {
            foreach (ref double number in numbers)
            {
                number = 1;
                fill(previous);
                number = 0;
                linear.Both.CopyTo(rows.Span[(row++ * length)..]);
            }
        }
    }

    /// <summary>The model's revision that the rows belong to.</summary>
    public long Revision { get; }

    public static bool Suit(HorizonModel model, int stride) => !model.IsVarying && model.Steps * (model.States + model.Outputs) * 2 * stride <= MostEntries;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(ReadOnlySpan<double> previous)
    {
        linear.Both.Clear();
        double* next = Add(Add(Add(rows.Start, model.State), model.References[..references]), previous);
        if (model.HasTerminalCost)
            next = Add(next, model.TerminalState);
        if (MemoryMarshal.Cast<double, long>(model.Drifts).ContainsAnyExcept(0))
            Add(next, model.Drifts[..drifts]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double* Add(double* from, ReadOnlySpan<double> numbers)
    {
        Rows.AddCombination(linear.Values, numbers, from, length);
        return from + (numbers.Length * length);
    }
}
