using System.Numerics;
using System.Runtime.CompilerServices;

namespace SphereMpc;

/// <summary>Three-phase quantities as α + jβ, by the amplitude-invariant Clarke transform.</summary>
internal static class SpaceVector
{
    public const double Sqrt3 = 1.7320508075688772;
    public const double RadPerSecondPerRpm = Math.PI / 30;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Complex FromPhases(double a, double b, double c) => new(((2 * a) - b - c) * (1.0 / 3), (b - c) * (1 / Sqrt3));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Complex FromPhases(ReadOnlySpan<double> phases) => FromPhases(phases[0], phases[1], phases[2]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (double A, double B, double C) Phases(this Complex vector) =>
        (vector.Real, ((Sqrt3 * vector.Imaginary) - vector.Real) / 2, ((-Sqrt3 * vector.Imaginary) - vector.Real) / 2);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Complex Turn(double angle)
    {
        (double sin, double cos) = Math.SinCos(angle);
        return new Complex(cos, sin);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(Complex left, Complex right) => (left.Real * right.Real) + (left.Imaginary * right.Imaginary);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Square(this Complex vector) => Dot(vector, vector);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Complex Scale(this Complex vector, double factor) => new(factor * vector.Real, factor * vector.Imaginary);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Complex Conjugate(this Complex vector) => new(vector.Real, -vector.Imaginary);
}
