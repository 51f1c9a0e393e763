namespace SphereMpc;

/// <summary>A named quantity of a plant or controller: one column of a <see cref="Trace"/>.</summary>
/// <param name="Name">The column's name, ending in its unit, such as <c>grid_p_w</c>.</param>
/// <param name="Unit">The unit as people write it, such as <c>N·m</c>; empty if there is none.</param>
/// <param name="Plot">The title of the report's plot that shows it; null leaves it out of the report.</param>
/// <param name="Label">Its entry in that plot's legend; null uses the name.</param>
public sealed record Signal(string Name, string Unit, string? Plot = null, string? Label = null)
{
    /// <summary>What sort of line it is.</summary>
    internal SignalKind Kind { get; init; }

    /// <summary>Whether it is a reference whose error has no weight in the cost.</summary>
    internal bool IsUnweighted { get; init; }
}

internal enum SignalKind
{
    Waveform,

    /// <summary>What a waveform of the same plot should follow.</summary>
    Reference,

    /// <summary>A leg's switch position, which holds until the next row.</summary>
    Position,
}
