using System.Numerics;
using System.Runtime.CompilerServices;

namespace SphereMpc;

/// <summary>
/// Arithmetic on padded rows of doubles. Lanes never mix and nothing is fused, so every vector width, and none, gives the
/// same bits.
/// </summary>
internal static unsafe class Rows
{
    /// <summary>A length rounded up to whole vectors of any width.</summary>
    public static int Padded(int length) => (length + 7) & ~7;

    /// <summary>result = start + scale·row on the entries from <paramref name="from"/> below <paramref name="to"/>, widened to whole vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(double* result, double* start, double scale, double* row, int from, int to)
    {
        Vector<double> factor = new(scale);
        for (nint at = from & -Vector<double>.Count; at < to; at += Vector<double>.Count)
            (Vector.Load(start + at) + (factor * Vector.Load(row + at))).Store(result + at);
    }
}
