using System.Numerics;
using System.Runtime.InteropServices;

namespace SphereMpc.Prediction;

/// <summary>A prediction's steady voltage and <see cref="CurrentLoop"/> as numbers, at the present sample.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly struct OperatingPoint
{
    public const int Length = 7;

    public readonly Complex Turn, SteadyVoltage, Reference;
    public readonly double Inductance;
}
