using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SphereMpc;

/// <summary>Three-phase quantities as α + jβ, by the amplitude-invariant Clarke transform.</summary>
internal static class SpaceVector
{
    public const double Sqrt3 = 1.7320508075688772;
    public const double RadPerSecondPerRpm = Math.PI / 30;

    private const int Spokes = 128;

    private static readonly Complex[] Wheel = [.. Enumerable.Range(0, Spokes).Select(spoke => new Complex(double.CosPi(2.0 * spoke / Spokes), double.SinPi(2.0 * spoke / Spokes)))];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Complex FromPhases(double a, double b, double c) => new(((2 * a) - b - c) * (1.0 / 3), (b - c) * (1 / Sqrt3));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Complex FromPhases(ReadOnlySpan<double> phases) => FromPhases(phases[0], phases[1], phases[2]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (double A, double B, double C) Phases(this Complex vector) =>
        (vector.Real, ((Sqrt3 * vector.Imaginary) - vector.Real) / 2, ((-Sqrt3 * vector.Imaginary) - vector.Real) / 2);

    /// <summary>exp(j·angle), from a table and a short series: as exact as the angle, and quicker than the runtime's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Complex Turn(double angle)
    {
        double whole = Math.Round(angle * (Spokes / Math.Tau)), rest = angle - (whole * (Math.Tau / Spokes));
        double square = rest * rest, fourth = square * square;
        return Wheel[double.ConvertToIntegerNative<long>(whole) & (Spokes - 1)] * new Complex(
            1 - (square * 0.5) + (fourth * ((1.0 / 24) - (square * (1.0 / 720)))),
            rest * (1 - (square * (1.0 / 6)) + (fourth * ((1.0 / 120) - (square * (1.0 / 5040))))));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(Complex left, Complex right) => (left.Real * right.Real) + (left.Imaginary * right.Imaginary);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Square(this Complex vector) => Dot(vector, vector);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Complex Scale(this Complex vector, double factor) => new(factor * vector.Real, factor * vector.Imaginary);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Complex Conjugate(this Complex vector) => new(vector.Real, -vector.Imaginary);

    /// <summary>Shortens a vector to a limit, if it is longer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Complex Within(this Complex vector, double limit) => vector.Square() > limit * limit ? vector.Scale(limit / Math.Sqrt(vector.Square())) : vector;

    /// <summary>The unit vector of phase a, b or c.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Complex Axis(int leg) => leg == 0 ? Complex.One : new Complex(-0.5, leg == 1 ? Sqrt3 / 2 : -Sqrt3 / 2);

    /// <summary>Both parts in one register.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<double> Packed(this Complex vector) => Vector128.Create(vector.Real, vector.Imaginary);
}
