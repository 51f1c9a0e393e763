using System.Numerics;

namespace SphereMpc.Plants;

/// <summary>What a load does at one instant.</summary>
/// <param name="Current">Out of the converter, in A.</param>
/// <param name="Supplied">The power that comes in from outside, by a shaft or a grid, in W.</param>
/// <param name="Lost">The power that turns into heat, in W.</param>
internal readonly record struct Flow(Complex Current, double Supplied, double Lost);

/// <summary>What hangs on the three terminals of a converter: a machine, or a filter and its grid.</summary>
internal abstract class AcLoad
{
    public abstract IReadOnlyList<Signal> Signals { get; }

    /// <summary>An upper estimate of its fastest pole or rotation, in rad/s.</summary>
    public abstract double FastestRate { get; }

    /// <summary>The inductance that the converter sees, in H.</summary>
    public abstract double Inductance { get; }

    public abstract double[] InitialState();

    public abstract Flow Derive(double time, ReadOnlySpan<double> state, Complex voltage, Span<double> rate);

    public abstract double StoredEnergy(ReadOnlySpan<double> state);

    public abstract void Observe(double time, ReadOnlySpan<double> state, Span<double> values);

    /// <summary>The current out of the converter.</summary>
    public virtual Complex Current(ReadOnlySpan<double> state) => Vector(state, 0);

    protected static Complex Vector(ReadOnlySpan<double> state, int index) => new(state[2 * index], state[(2 * index) + 1]);

    protected static void Write(Span<double> rate, Complex value) => (rate[0], rate[1]) = (value.Real, value.Imaginary);

    protected static double[] StateOf(params Complex[] vectors) => [.. vectors.SelectMany(vector => new[] { vector.Real, vector.Imaginary })];
}
