using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SphereMpc.Decoding.Lattice;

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
        Debug.Assert(BitOperations.IsPow2(size) && size >= Lanes.Row);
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

    /// <summary>The inverse of <see cref="ToPlane"/>.</summary>
    [MethodImpl(Lanes.Inline)]
    public static (double X, double Y) ToAxes(Complex point) =>
        (point.Real + (point.Imaginary * (1 / SpaceVector.Sqrt3)), point.Imaginary * (2 / SpaceVector.Sqrt3));

    /// <summary>For each class, a whole number no greater than scale·|member + offset|² for any of its members.</summary>
    [MethodImpl(Lanes.Inline)]
    public void FillCosts(ushort* costs, Complex offset, float scale)
    {
        double y = offset.Imaginary * (2 / SpaceVector.Sqrt3), wholeY = Math.Round(y), wholeX = Math.Round(offset.Real + (0.5 * y));
        Complex rest = offset - ToPlane(wholeX, wholeY);
        int turn = ClassOf(double.ConvertToIntegerNative<int>(wholeX), double.ConvertToIntegerNative<int>(wholeY));
        Vector512<float> restX = Vector512.Create((float)rest.Real), restY = Vector512.Create((float)rest.Imaginary), scales = Vector512.Create(scale);
        for (nint at = 0; at < Size; at += Lanes.Row)
            Vector512.Narrow(Costs(turn + at, restX, restY, scales), Costs(turn + at + (Lanes.Row / 2), restX, restY, scales)).Store(costs + at);
    }

    private static int Norm((int X, int Y) point) => (point.X * point.X) + (point.Y * point.Y) - (point.X * point.Y);

    private int ClassOf(int x, int y) => (x + (Twist * y)) & (Size - 1);

    /// <summary>Rounds down to 16 bits, after taking off more than single precision can have added. Narrower machines split the vectors.</summary>
    [MethodImpl(Lanes.Inline)]
    private Vector512<uint> Costs(nint at, Vector512<float> restX, Vector512<float> restY, Vector512<float> scales)
    {
        Vector512<float> x = Vector512.Load(NearestX.Start + at) + restX, y = Vector512.Load(NearestY.Start + at) + restY;
        Vector512<float> costs = (Vector512.MinNative((x * x) + (y * y), Vector512.Load(OthersFloor.Start + at)) * scales) - Vector512.Create(0.125f);
        return Vector512.ConvertToInt32Native(Vector512.MinNative(costs, Vector512.Create((float)ushort.MaxValue))).AsUInt32();
    }
}
