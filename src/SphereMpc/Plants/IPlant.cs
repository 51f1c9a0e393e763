namespace SphereMpc;

/// <summary>Continuous physics, driven by the switch positions of its legs. The simulator holds the state and integrates it.</summary>
public interface IPlant
{
    /// <summary>What <see cref="Observe"/> gives. A controller measures some of these by name, and the trace keeps them all.</summary>
    IReadOnlyList<Signal> Signals { get; }

    /// <summary>The number of switch positions that it takes.</summary>
    int Legs { get; }

    /// <summary>The longest integration step that resolves its fastest dynamics, in s.</summary>
    double MaxTimeStep { get; }

    /// <summary>A new array with the state at time zero.</summary>
    double[] InitialState();

    /// <summary>Writes the state's rate of change at a time in s.</summary>
    void Derive(double time, ReadOnlySpan<double> state, ReadOnlySpan<double> positions, Span<double> rate);

    /// <summary>Writes a value for each of <see cref="Signals"/> that the state alone decides.</summary>
    void Observe(double time, ReadOnlySpan<double> state, Span<double> values);

    /// <summary>
    /// Writes the signals that also depend on the switch positions, such as a DC current, and leaves
    /// the other values as <see cref="Observe"/> wrote them for the same time and state.
    /// </summary>
    /// <remarks>
    /// The positions are those in force, after dead time. A controller's sample sees them before its
    /// new decision acts. The trace's row of the same instant sees them after.
    /// </remarks>
    void ObserveSwitched(
        double time, ReadOnlySpan<double> state, ReadOnlySpan<double> positions, Span<double> values)
    {
    }

    /// <summary>Writes the current out of each leg. Only a rig with dead time asks for it.</summary>
    void LegCurrents(ReadOnlySpan<double> state, Span<double> values) =>
        throw new NotSupportedException($"Dead time needs the legs' currents: implement {nameof(LegCurrents)} in {GetType().Name}.");
}
