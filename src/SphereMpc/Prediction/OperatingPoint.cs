using System.Numerics;
using System.Runtime.InteropServices;

namespace SphereMpc.Prediction;

/// <summary>A prediction's steady voltage and <see cref="CurrentLoop"/> as numbers, at the present sample.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly struct OperatingPoint
{
    public const int Length = 10;

    public readonly Complex SteadyVoltage, Reference, Turn, Axis;
    public readonly double Inductance, QuadratureInductance;

    /// <summary>The names of its numbers, in order.</summary>
    public static string[] Names { get; } =
    [
        "steady_voltage.re", "steady_voltage.im", "reference.re", "reference.im", "turn.re", "turn.im",
        "axis.re", "axis.im", "inductance", "quadrature_inductance",
    ];
}
