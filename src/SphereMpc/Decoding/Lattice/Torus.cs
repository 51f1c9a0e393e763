using System.Numerics;
using System.Runtime.CompilerServices;

namespace SphereMpc;

/// <summary>
/// The hexagonal lattice wrapped into a few classes: the point x·axisA + y·axisB is in class x + twist·y modulo the size, so
/// adding a voltage rotates a row of classes. A class costs what its nearest member does, which bounds every member from below.
/// </summary>
internal sealed unsafe class Torus
{
    /// <summary>How far a point can be from the one that rounding its two coordinates gives.</summary>
    private const double RoundingReach = 0.8661;

    /// <param name="size">A power of two, and at least a row.</param>
    public Torus(int size)
    {
        Size = size;
        int span = 2 * (int)Math.Sqrt(size);
        IEnumerable<int> range = Enumerable.Range(-span, (2 * span) + 1);
        (int X, int Y)[] points = [.. range.SelectMany(x => range.Select(y => (x, y))).OrderBy(Norm)];
        Twist = Enumerable.Range(1, size - 1).MaxBy(trial => Norm(points.Skip(1).First(point => (point.X + (trial * point.Y)) % size == 0)));
        (NearestX, NearestY, OthersFloor) = (new(2 * size), new(2 * size), new(2 * size));
        ILookup<int, (int X, int Y)> classes = points.ToLookup(point => ClassOf(point.X, point.Y));
        for (int index = 0; index < 2 * size; index++)
        {
            (int X, int Y)[] members = [.. classes[index % size].Take(2)];
            Complex nearest = ToPlane(members[0].X, members[0].Y);
            (NearestX[index], NearestY[index]) = ((float)nearest.Real, (float)nearest.Imaginary);
            OthersFloor[index] = (float)Math.Pow(Math.Sqrt(Norm(members[1])) - RoundingReach, 2);
        }
        Shifts = new(Positions.Count);
        for (int position = 0; position < Positions.Count; position++)
            Shifts[position] = ClassOf(Positions.Point(position).X, Positions.Point(position).Y);
    }

    public int Size { get; }

    public int Twist { get; }

    /// <summary>The member nearest zero, by class. These three hold the classes twice over, so that any rotation is one slice.</summary>
    public Pinned<float> NearestX { get; }

    public Pinned<float> NearestY { get; }

    /// <summary>A floor for the cost of all the other members.</summary>
    public Pinned<float> OthersFloor { get; }

    /// <summary>The class of each position's voltage.</summary>
    public Pinned<int> Shifts { get; }

    [MethodImpl(Lanes.Inline)]
    public static Complex ToPlane(double x, double y) => new(x - (0.5 * y), SpaceVector.Sqrt3 / 2 * y);

    /// <summary>For each class, a whole number no greater than scale·|member + offset|² for any of its members.</summary>
    [MethodImpl(Lanes.Inline)]
    public void FillCosts(ushort* costs, Complex offset, float scale)
    {
        double y = offset.Imaginary * (2 / SpaceVector.Sqrt3), wholeY = Math.Round(y), wholeX = Math.Round(offset.Real + (0.5 * y));
        Complex rest = offset - ToPlane(wholeX, wholeY);
        int turn = ClassOf(double.ConvertToIntegerNative<int>(wholeX), double.ConvertToIntegerNative<int>(wholeY));
        Vector<float> restX = new((float)rest.Real), restY = new((float)rest.Imaginary), scales = new(scale);
        for (int at = 0; at < Size; at += Vector<ushort>.Count)
            Quantize.Down(Squares(turn + at, restX, restY) * scales, Squares(turn + at + Vector<float>.Count, restX, restY) * scales).Store(costs + at);
    }

    private static int Norm((int X, int Y) point) => (point.X * point.X) + (point.Y * point.Y) - (point.X * point.Y);

    private int ClassOf(int x, int y) => (x + (Twist * y)) & (Size - 1);

    [MethodImpl(Lanes.Inline)]
    private Vector<float> Squares(int at, Vector<float> restX, Vector<float> restY)
    {
        Vector<float> x = Vector.Load(NearestX.Start + at) + restX, y = Vector.Load(NearestY.Start + at) + restY;
        return Vector.MinNative((x * x) + (y * y), Vector.Load(OthersFloor.Start + at));
    }
}

internal static class Quantize
{
    /// <summary>Rounds down to 16 bits, after taking off more than single precision can have added.</summary>
    [MethodImpl(Lanes.Inline)]
    public static Vector<ushort> Down(Vector<float> lower, Vector<float> upper) => Vector.Narrow(Down(lower), Down(upper));

    [MethodImpl(Lanes.Inline)]
    private static Vector<uint> Down(Vector<float> values) => Vector.AsVectorUInt32(Vector.ConvertToInt32Native(
        Vector.ClampNative(values - new Vector<float>(0.125f), Vector<float>.Zero, new Vector<float>(ushort.MaxValue))));
}
