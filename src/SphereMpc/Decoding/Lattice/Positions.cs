using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SphereMpc.Decoding.Lattice;

/// <summary>
/// The positions of three legs, numbered by their levels with leg a as the highest digit. Twins are redundant positions:
/// those that give the same voltage, Σ axis·level.
/// </summary>
internal sealed unsafe class Positions
{
    public const int OfThreeLevels = 27;

    /// <summary>Room for the positions of five levels and one more, in whole registers of any width.</summary>
    public const int Room = 128;

    /// <summary>The switching of a move that the step limit rules out: above any real sum, and safe to add to itself.</summary>
    public const int Forbidden = 0x4000;

    private readonly Pinned<Position> table;
    private readonly int levels;

    public Positions(int levels, int maxStep)
    {
        (this.levels, Count) = (levels, levels * levels * levels);
        table = new(Count + 1);
        for (int index = 0; index < Count; index++)
        {
            Position* position = this[index];
            int[] own = Levels(index, levels);
            position->Voltage = Torus.ToPlane(Point(index, levels).X, Point(index, levels).Y).Packed();
            (position->Levels[0], position->Levels[1], position->Levels[2]) = ((byte)own[0], (byte)own[1], (byte)own[2]);
            int[] twins = [.. Enumerable.Range(0, Count).Where(other => Point(other, levels) == Point(index, levels))];
            for (int slot = 0; slot < levels; slot++)
                position->Twins[slot] = (byte)(slot < twins.Length ? twins[slot] : Count);
            for (int other = 0; other < Room; other++)
            {
                int[] moves = [.. Levels(other, levels).Zip(own, (to, from) => Math.Abs(to - from))];
                position->Switching[other] = (ushort)(other < Count && moves.Max() <= maxStep ? moves.Sum(move => move * move) : Forbidden);
                position->TwinMask[other] = twins.Contains(other) ? ushort.MaxValue : (ushort)0;
            }
        }
    }

    public int Count { get; }

    public Position* Start => table.Start;

    public Position* this[int index]
    {
        get
        {
            // The position that makes up the twins is in the table too.
            Debug.Assert((uint)index <= Count);
            return table.Start + index;
        }
    }

    public byte[] TwinsOf(int index) => new ReadOnlySpan<byte>(this[index]->Twins, levels).ToArray();

    public ushort[] SwitchingFrom(int index) => new ReadOnlySpan<ushort>(this[index]->Switching, Room).ToArray();

    [MethodImpl(Lanes.Inline)]
    public static int Of(ReadOnlySpan<byte> move, int levels = 3)
    {
        Debug.Assert(move[0] < levels && move[1] < levels && move[2] < levels);
        return (((move[0] * levels) + move[1]) * levels) + move[2];
    }

    /// <summary>A position's voltage in steps along the axes of phases a and b.</summary>
    public static (int X, int Y) Point(int index, int levels) =>
        ((index / (levels * levels)) - (index % levels), (index / levels % levels) - (index % levels));

    private static int[] Levels(int index, int levels) => [index / (levels * levels), index / levels % levels, index % levels];
}

[StructLayout(LayoutKind.Sequential, Size = 576)]
internal unsafe struct Position
{
    /// <summary>|Δu|² to each position.</summary>
    public fixed ushort Switching[Positions.Room];

    /// <summary>All ones for itself and its twins.</summary>
    public fixed ushort TwinMask[Positions.Room];

    public Vector128<double> Voltage;

    /// <summary>Itself and its twins, made up to one a level with the position past the last, which every move forbids.</summary>
    public fixed byte Twins[8];

    public fixed byte Levels[4];
}
