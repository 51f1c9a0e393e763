using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SphereMpc.Decoding.Lattice;

/// <summary>
/// The 27 positions of three three-level legs, numbered 9·a + 3·b + c by their level indices. Twins are positions that give the
/// same voltage, Σ axis·u.
/// </summary>
internal sealed unsafe class Positions
{
    public const int Count = 27;

    /// <summary>The switching of a move that the step limit rules out: above any real sum, and safe to add to itself.</summary>
    public const int Forbidden = 0x4000;

    private readonly Pinned<Position> table = new(Count + 1);

    public Positions(int maxStep)
    {
        for (int index = 0; index < Count; index++)
        {
            Position* position = this[index];
            (int a, int b, int c) = Levels(index);
            position->Voltage = Torus.ToPlane(a - c, b - c).Packed();
            (position->Levels[0], position->Levels[1], position->Levels[2]) = ((byte)a, (byte)b, (byte)c);
            int[] twins = [.. Enumerable.Range(0, Count).Where(other => Point(other) == Point(index))];
            for (int slot = 0; slot < 3; slot++)
                position->Twins[slot] = (byte)(slot < twins.Length ? twins[slot] : Count);
            for (int other = 0; other < Lanes.Row; other++)
            {
                (int toA, int toB, int toC) = Levels(other);
                int[] moves = [Math.Abs(toA - a), Math.Abs(toB - b), Math.Abs(toC - c)];
                position->Switching[other] = (ushort)(other < Count && moves.Max() <= maxStep ? moves.Sum(move => move * move) : Forbidden);
                position->TwinMask[other] = twins.Contains(other) ? ushort.MaxValue : (ushort)0;
            }
        }
    }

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

    public byte[] TwinsOf(int index) => new ReadOnlySpan<byte>(this[index]->Twins, 3).ToArray();

    public ushort[] SwitchingFrom(int index) => new ReadOnlySpan<ushort>(this[index]->Switching, Lanes.Row).ToArray();

    public static int Of(ReadOnlySpan<byte> levels)
    {
        Debug.Assert(levels[0] < 3 && levels[1] < 3 && levels[2] < 3);
        return (9 * levels[0]) + (3 * levels[1]) + levels[2];
    }

    /// <summary>A position's voltage in steps along the axes of phases a and b.</summary>
    public static (int X, int Y) Point(int index)
    {
        (int a, int b, int c) = Levels(index);
        return (a - c, b - c);
    }

    private static (int A, int B, int C) Levels(int index) => (index / 9, index / 3 % 3, index % 3);
}

[StructLayout(LayoutKind.Sequential, Size = 256)]
internal unsafe struct Position
{
    /// <summary>|Δu|² to each position.</summary>
    public fixed ushort Switching[Lanes.Row];

    /// <summary>All ones for itself and its twins.</summary>
    public fixed ushort TwinMask[Lanes.Row];

    public Vector128<double> Voltage;

    /// <summary>Itself and its twins, made up to three with position 27, which every move forbids.</summary>
    public fixed byte Twins[4];

    public fixed byte Levels[4];
}
