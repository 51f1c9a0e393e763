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
    /// <param name="levels">Those of a leg.</param>
    public Torus(int size, int levels)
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
        Shifts = new(levels * levels * levels);
        for (int position = 0; position < Shifts.Length; position++)
            Shifts[position] = ClassOf(Positions.Point(position, levels).X, Positions.Point(position, levels).Y);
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

    /// <summary>For each class, a whole number no greater than scale times the cost of any member plus the step's offset.</summary>
    [MethodImpl(Lanes.Inline)]
    public void FillCosts(ushort* costs, in PathStep step, bool isWeighted, float scale)
    {
        (double x, double y) = ToAxes(step.Offset);
        (double wholeX, double wholeY) = (Math.Round(x), Math.Round(y));
        Complex rest = step.Offset - ToPlane(wholeX, wholeY);
        int turn = ClassOf(double.ConvertToIntegerNative<int>(wholeX), double.ConvertToIntegerNative<int>(wholeY));
        ErrorCost cost = isWeighted ? ErrorCost.Below(step.Weight, rest, scale) : new(rest, scale, scale, 0, scale);
        float* nearestX = NearestX.Start + turn, nearestY = NearestY.Start + turn, others = OthersFloor.Start + turn;
        for (nint at = 0; !Lanes.AreVectors && at < Size; at++)
            costs[at] = cost.Of(nearestX[at], nearestY[at], others[at]);
        for (nint at = 0; Lanes.AreVectors && at < Size; at += Lanes.Row)
        {
            nint half = at + (Lanes.Row / 2);
            Vector512.Narrow(cost.Of(nearestX + at, nearestY + at, others + at), cost.Of(nearestX + half, nearestY + half, others + half)).Store(costs + at);
        }
    }

    private static int Norm((int X, int Y) point) => (point.X * point.X) + (point.Y * point.Y) - (point.X * point.Y);

    private int ClassOf(int x, int y) => (x + (Twist * y)) & (Size - 1);

    /// <summary>The weights of x², y², x·y and the other members' floor, in the table's units.</summary>
    [method: MethodImpl(Lanes.Inline)]
    private readonly struct ErrorCost(Complex rest, float xx, float yy, float xy, float lightest)
    {
        /// <summary>More than single precision can have added to a cost, before it is rounded down to 16 bits.</summary>
        private const float Rounding = 0.125f;

        private readonly float restX = (float)rest.Real, restY = (float)rest.Imaginary;

        /// <summary>A weight's terms may cancel, so it also loses more than their rounding can add.</summary>
        [MethodImpl(Lanes.Inline)]
        public static ErrorCost Below(PlaneMap weight, Complex rest, double scale)
        {
            double heaviest = weight.Norm, margin = 4e-6 * heaviest, lightest = weight.XX + weight.YY - heaviest;
            return new(
                rest, (float)(scale * (weight.XX - margin)), (float)(scale * (weight.YY - margin)), (float)(2 * scale * weight.XY),
                (float)(scale * (lightest - margin)));
        }

        [MethodImpl(Lanes.Inline)]
        public ushort Of(float nearestX, float nearestY, float others)
        {
            (float x, float y) = (nearestX + restX, nearestY + restY);
            float cost = float.MinNative((x * ((xx * x) + (xy * y))) + (yy * y * y), lightest * others) - Rounding;
            return (ushort)float.ConvertToIntegerNative<int>(float.ClampNative(cost, 0, ushort.MaxValue));
        }

        /// <summary>Narrower machines split the vectors.</summary>
        [MethodImpl(Lanes.Inline)]
        public Vector512<uint> Of(float* nearestX, float* nearestY, float* others)
        {
            Vector512<float> x = Vector512.Load(nearestX) + Vector512.Create(restX), y = Vector512.Load(nearestY) + Vector512.Create(restY);
            Vector512<float> costs = Vector512.MinNative((x * ((xx * x) + (xy * y))) + (yy * y * y), lightest * Vector512.Load(others));
            costs = Vector512.ClampNative(costs - Vector512.Create(Rounding), Vector512<float>.Zero, Vector512.Create((float)ushort.MaxValue));
            return Vector512.ConvertToInt32Native(costs).AsUInt32();
        }
    }
}
