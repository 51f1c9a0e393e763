using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SphereMpc.Decoding.Lattice;

/// <summary>A real 2 by 2 matrix on space vectors, as its diagonal and its other two entries.</summary>
[method: MethodImpl(Lanes.Inline)]
internal readonly struct PlaneMap(Vector128<double> diagonal, Vector128<double> cross)
{
    private readonly Vector128<double> diagonal = diagonal, cross = cross;

    [MethodImpl(Lanes.Inline)]
    public PlaneMap(double xx, double xy, double yx, double yy)
        : this(Vector128.Create(xx, yy), Vector128.Create(xy, yx))
    {
    }

    public static PlaneMap Identity => Scaling(1);

    public double XX => diagonal[0];

    public double XY => cross[0];

    public double YY => diagonal[1];

    public PlaneMap Transposed
    {
        [MethodImpl(Lanes.Inline)]
        get => new(diagonal, Swapped(cross));
    }

    public PlaneMap Inverse
    {
        [MethodImpl(Lanes.Inline)]
        get => new PlaneMap(Swapped(diagonal), -cross) * (1 / ((diagonal[0] * diagonal[1]) - (cross[0] * cross[1])));
    }

    /// <summary>The most that it lengthens a vector: the sum of its parts that turn and that mirror.</summary>
    public double Norm
    {
        [MethodImpl(Lanes.Inline)]
        get
        {
            Vector128<double> signs = Vector128.Create(1.0, -1.0);
            Vector128<double> along = diagonal + (signs * Swapped(diagonal)), across = cross - (signs * Swapped(cross));
            return Vector128.Sum(Vector128.Sqrt((along * along) + (across * across))) / 2;
        }
    }

    [MethodImpl(Lanes.Inline)]
    public static PlaneMap Scaling(double factor) => new(Vector128.Create(factor), Vector128<double>.Zero);

    [MethodImpl(Lanes.Inline)]
    public static Vector128<double> operator *(PlaneMap map, Vector128<double> vector) =>
        (map.diagonal * vector) + (map.cross * Swapped(vector));

    [MethodImpl(Lanes.Inline)]
    public static Complex operator *(PlaneMap map, Complex vector) => new(
        (map.diagonal[0] * vector.Real) + (map.cross[0] * vector.Imaginary),
        (map.diagonal[1] * vector.Imaginary) + (map.cross[1] * vector.Real));

    [MethodImpl(Lanes.Inline)]
    public static PlaneMap operator *(PlaneMap left, PlaneMap right) => new(
        (left.diagonal * right.diagonal) + (left.cross * Swapped(right.cross)),
        (left.diagonal * right.cross) + (left.cross * Swapped(right.diagonal)));

    [MethodImpl(Lanes.Inline)]
    public static PlaneMap operator *(PlaneMap map, double factor) => new(map.diagonal * factor, map.cross * factor);

    [MethodImpl(Lanes.Inline)]
    public static PlaneMap operator +(PlaneMap left, PlaneMap right) => new(left.diagonal + right.diagonal, left.cross + right.cross);

    [MethodImpl(Lanes.Inline)]
    public static PlaneMap operator -(PlaneMap left, PlaneMap right) => new(left.diagonal - right.diagonal, left.cross - right.cross);

    [MethodImpl(Lanes.Inline)]
    private static Vector128<double> Swapped(Vector128<double> pair) => Vector128.Shuffle(pair, Vector128.Create(1L, 0L));
}
