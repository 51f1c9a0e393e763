namespace SphereMpc;

/// <summary>What holds the voltages of a link.</summary>
public enum LinkKind
{
    /// <summary>Only the converters charge it.</summary>
    Floating,

    /// <summary>A source holds the sum, and the midpoint floats.</summary>
    FloatingMidpoint,

    /// <summary>Sources hold every level.</summary>
    Ideal,
}
