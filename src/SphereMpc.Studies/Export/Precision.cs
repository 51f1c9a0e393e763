using System.Diagnostics.CodeAnalysis;

namespace SphereMpc.Studies;

/// <summary>The floating-point type of an exported controller.</summary>
[SuppressMessage("Naming", "CA1720", Justification = "These are the field's names for the two precisions.")]
public enum Precision
{
    /// <summary>C's double.</summary>
    Double,

    /// <summary>C's float.</summary>
    Single,
}
