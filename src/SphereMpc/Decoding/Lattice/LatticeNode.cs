using System.Numerics;
using System.Runtime.InteropServices;

namespace SphereMpc;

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
    public Complex Free;

    /// <summary>The lossless problem's next error less the real one's.</summary>
    public Complex Gap;

    /// <summary>The errors and tolls so far.</summary>
    public double Tracking;

    /// <summary>A sequence through a child costs at least Floor + Slope·bound.</summary>
    public double Floor, Slope;

    public LatticeNode* Parent;

    /// <summary>One of the positions that give the last voltage.</summary>
    public Position* Last;

    public int Step, Class, LeastBound;
}
