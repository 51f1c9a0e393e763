using System.Numerics;
using System.Runtime.CompilerServices;

namespace SphereMpc.Decoding.Lattice;

/// <summary>The size of a <see cref="Patch"/>, which is known before any memory is taken.</summary>
/// <param name="Radius">The error at which the wall is complete, in pitches.</param>
/// <param name="Scale">The table's units for each squared pitch.</param>
internal readonly record struct PatchSize(double Radius, double Scale)
{
    /// <summary>The table has no step that moves the error by this much or more. An optimum never wants one.</summary>
    public const double MaxStride = 2;

    /// <summary>The row's entries from a point to the next along the axis of phase b.</summary>
    public int Width => (int)Math.Ceiling(Span - 0.5);

    public int Length => Entries(Span);

    public double SquaredRadius => Radius * Radius;

    /// <summary>Where the wall starts to rise.</summary>
    public double SquaredFoot => (Radius - 1) * (Radius - 1);

    /// <summary>How far past its row a step may read: a stride, and the offsets of two columns.</summary>
    public int Guard => Entries(MaxStride + SpaceVector.Sqrt3);

    /// <summary>So wide that a stride from inside the wall, past one edge, lands outside it at the other.</summary>
    private double Span => (2 * Radius) + MaxStride;

    /// <summary>The ripple grows as the cube root of the penalty, and is widest where a salient error is cheapest.</summary>
    /// <param name="penalty">In squared pitches.</param>
    /// <param name="saliency">Its magnitude.</param>
    public static PatchSize For(double penalty, double saliency)
    {
        double radius = Math.Max(3, (1.5 * Math.Cbrt(penalty / (1 - saliency))) + 0.75);

        // Sixteen bits should span the way back from the wall.
        return new(radius, ushort.MaxValue / (16 * (penalty + (radius * radius))));
    }

    /// <summary>The whole rows of lanes that hold points up to a distance apart.</summary>
    private int Entries(double distance)
    {
        double perPitch = Math.Sqrt(1 + (Math.Pow((2.0 * Width) + 1, 2) / 3));
        return Lanes.Row * (int)Math.Ceiling(distance * perPitch / Lanes.Row);
    }
}

/// <summary>
/// The lattice points around zero as one row, where x·axisA + y·axisB is x + Width·y entries from the middle. Adding a
/// voltage therefore moves the whole row along. A wall of cost keeps the error away from the edges.
/// </summary>
internal sealed unsafe class Patch
{
    private readonly Pinned<float> realParts, imaginaryParts;
    private readonly float scale, squaredFoot, steepness;

    public Patch(PatchSize size)
    {
        (Width, Length, SquaredRadius, SquaredFoot) = (size.Width, size.Length, size.SquaredRadius, size.SquaredFoot);
        (scale, squaredFoot) = ((float)size.Scale, (float)SquaredFoot);
        steepness = (float)(ushort.MaxValue / (SquaredRadius - SquaredFoot));
        (realParts, imaginaryParts) = (new(Length), new(Length));
        for (int entry = 0; entry < Length; entry++)
        {
            // Of all the points with this entry, the one nearest zero.
            int fromMiddle = entry - (Length / 2);
            double y = Math.Round(fromMiddle * (Width + 0.5) / ((Width * Width) + Width + 1));
            Complex point = Torus.ToPlane(fromMiddle - (Width * y), y);
            (realParts[entry], imaginaryParts[entry]) = ((float)point.Real, (float)point.Imaginary);
        }
    }

    public int Width { get; }

    public int Length { get; }

    public double SquaredFoot { get; }

    public double SquaredRadius { get; }

    /// <summary>The cost of each point moved by an offset: |z|² + Re(saliency·z²), and the wall.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FillCosts(ushort* costs, Complex offset, Complex saliency)
    {
        Vector<float> offsetX = new((float)offset.Real), offsetY = new((float)offset.Imaginary);
        Vector<float> weightX = new(scale * (float)(1 + saliency.Real)), weightY = new(scale * (float)(1 - saliency.Real));
        Vector<float> weightXY = new(scale * (float)(-2 * saliency.Imaginary));
        Vector<float> foot = new(squaredFoot), slope = new(steepness), most = new(ushort.MaxValue);
        float* reals = realParts.Start, imaginaries = imaginaryParts.Start;
        for (nint at = 0; at < Length; at += Vector<ushort>.Count)
            Vector.Narrow(Costs(at), Costs(at + Vector<float>.Count)).Store(costs + at);

        [MethodImpl(Lanes.Inline)]
        Vector<uint> Costs(nint at)
        {
            Vector<float> x = Vector.Load(reals + at) + offsetX, y = Vector.Load(imaginaries + at) + offsetY;
            Vector<float> wall = slope * Vector.MaxNative((x * x) + (y * y) - foot, Vector<float>.Zero);
            Vector<float> cost = (weightX * (x * x)) + (weightY * (y * y)) + (weightXY * (x * y)) + wall;
            return Vector.AsVectorUInt32(Vector.ConvertToInt32Native(Vector.MinNative(cost, most)));
        }
    }
}
