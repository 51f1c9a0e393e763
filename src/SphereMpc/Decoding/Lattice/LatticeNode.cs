using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SphereMpc.Decoding.Lattice;

/// <summary>A sequence of voltages so far. It stands for every sequence of positions that gives them.</summary>
[StructLayout(LayoutKind.Sequential, Size = 256)]
internal unsafe struct LatticeNode
{
    /// <summary>A child that is taken or out of reach.</summary>
    public const int Closed = ushort.MaxValue;

    /// <summary>For each next position, the least Σ |Δu|² of any way to it.</summary>
    public fixed ushort Switching[Lanes.Row];

    /// <summary>For each next position, the table's bound with the switching to it.</summary>
    public fixed ushort Bounds[Lanes.Row];

    /// <summary>a·ε + drift: the next error, but for the next voltage.</summary>
    public Vector128<double> Free;

    /// <summary>The lossless problem's next error less the real one's.</summary>
    public Vector128<double> Gap;

    /// <summary>The errors and tolls so far.</summary>
    public double Tracking;

    /// <summary>A sequence through a child costs at least Floor + Slope·bound.</summary>
    public double Floor, Slope;

    public LatticeNode* Parent;

    /// <summary>The twins of the last voltage, each with the least switching up to it.</summary>
    public Twins Ways;

    public int Step, Class;

    /// <summary>The open child with the least bound, and that bound.</summary>
    public int Best, LeastBound;
}

/// <summary>
/// Three ways to give one voltage. A way is a position in the low bits under a sum of switching, so that the lesser way is the
/// cheaper, and in a tie the one with the lower common mode.
/// </summary>
internal readonly unsafe struct Twins
{
    public const int PositionBits = 5, PositionMask = (1 << PositionBits) - 1;

    public readonly int X, Y, Z;

    [MethodImpl(Lanes.Inline)]
    public Twins(LatticeNode* after, Position* voltage)
    {
        (nint x, nint y, nint z) = (voltage->Twins[0], voltage->Twins[1], voltage->Twins[2]);
        X = (after->Switching[x] << PositionBits) | (int)x;
        Y = (after->Switching[y] << PositionBits) | (int)y;
        Z = (after->Switching[z] << PositionBits) | (int)z;
    }

    public int LeastSwitching
    {
        [MethodImpl(Lanes.Inline)]
        get => Lanes.Lesser(X, Lanes.Lesser(Y, Z)) >> PositionBits;
    }
}
