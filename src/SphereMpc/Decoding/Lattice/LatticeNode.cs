using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SphereMpc.Decoding.Lattice;

/// <summary>A sequence of voltages so far. It stands for every sequence of positions that gives them.</summary>
[StructLayout(LayoutKind.Sequential, Size = 640)]
internal unsafe struct LatticeNode
{
    /// <summary>A child that is taken or out of reach.</summary>
    public const int Closed = ushort.MaxValue;

    /// <summary>For each next position, the least Σ |Δu|² of any way to it.</summary>
    public fixed ushort Switching[Positions.Room];

    /// <summary>For each next position, the table's bound with the switching to it.</summary>
    public fixed ushort Bounds[Positions.Room];

    /// <summary>The next error, but for the next voltage.</summary>
    public Vector128<double> Free;

    /// <summary>The lossless problem's next error less the real one's.</summary>
    public Vector128<double> Gap;

    /// <summary>The slow vector that goes with the next error.</summary>
    public Vector128<double> Slow;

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
/// The ways to give one voltage, of which a leg of n levels has up to n. A way is a position in the low bits under a sum of
/// switching, so that the lesser way is the cheaper, and in a tie the one with the lower common mode.
/// </summary>
internal unsafe struct Twins
{
    public const int PositionBits = 7, PositionMask = (1 << PositionBits) - 1;

    public int First, Second, Third, Fourth, Fifth;

    [MethodImpl(Lanes.Inline)]
    public static Twins After<TLevels>(LatticeNode* node, Position* voltage)
        where TLevels : struct, ILevels => new()
        {
            First = Way(node, voltage->Twins[0]),
            Second = Way(node, voltage->Twins[1]),
            Third = TLevels.Count > 2 ? Way(node, voltage->Twins[2]) : 0,
            Fourth = TLevels.Count > 3 ? Way(node, voltage->Twins[3]) : 0,
            Fifth = TLevels.Count > 4 ? Way(node, voltage->Twins[4]) : 0,
        };

    /// <summary>Completes each with the move to the next position and all the switching after that.</summary>
    [MethodImpl(Lanes.Inline)]
    public readonly Twins Through<TLevels>(Position* next, int after)
        where TLevels : struct, ILevels => new()
        {
            First = Through(First, next, after),
            Second = Through(Second, next, after),
            Third = TLevels.Count > 2 ? Through(Third, next, after) : 0,
            Fourth = TLevels.Count > 3 ? Through(Fourth, next, after) : 0,
            Fifth = TLevels.Count > 4 ? Through(Fifth, next, after) : 0,
        };

    /// <summary>For each way, the best of it and those before it.</summary>
    [MethodImpl(Lanes.Inline)]
    public readonly Twins BestSoFar<TLevels>()
        where TLevels : struct, ILevels
    {
        int second = Lanes.Lesser(First, Second), third = TLevels.Count > 2 ? Lanes.Lesser(second, Third) : second;
        int fourth = TLevels.Count > 3 ? Lanes.Lesser(third, Fourth) : third;
        return new() { First = First, Second = second, Third = third, Fourth = fourth, Fifth = TLevels.Count > 4 ? Lanes.Lesser(fourth, Fifth) : fourth };
    }

    [MethodImpl(Lanes.Inline)]
    private static int Way(LatticeNode* node, nint position) => (node->Switching[position] << PositionBits) | (int)position;

    [MethodImpl(Lanes.Inline)]
    private static int Through(int way, Position* next, int after) =>
        way + after + (next->Switching[(nuint)(uint)(way & PositionMask)] << PositionBits);
}
