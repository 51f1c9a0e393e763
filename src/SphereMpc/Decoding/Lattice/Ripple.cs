using System.Numerics;
using System.Runtime.CompilerServices;

namespace SphereMpc.Decoding.Lattice;

/// <summary>
/// An error in pitches at a steady operating point: z(k+1) = z(k) + voltage + drift(k), at a cost of
/// |z|² + Re(saliency(k)·z²).
/// </summary>
/// <param name="Free">The error after the present step, but for its voltage.</param>
/// <param name="Drift">That of the present step.</param>
/// <param name="Saliency">That at its end.</param>
/// <param name="Turn">What each step multiplies the drift by.</param>
/// <param name="Penalty">The cost of moving a leg by one level.</param>
internal readonly record struct Ripple(Complex Free, Complex Drift, Complex Saliency, Complex Turn, double Penalty)
{
    /// <summary>The same a number of steps later, without any voltage until then.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Ripple After(int steps)
    {
        // By squaring: the turn over some steps, and the sum of the turns up to each of them.
        Complex unit = Turn.Scale(1 / Math.Sqrt(Turn.Square()));
        (Complex turn, Complex sum, Complex blockTurn, Complex blockSum) = (1, 0, unit, unit);
        for (; steps > 0; steps /= 2)
        {
            if (steps % 2 == 1)
                (sum, turn) = (sum + (turn * blockSum), turn * blockTurn);
            (blockSum, blockTurn) = (blockSum + (blockTurn * blockSum), blockTurn * blockTurn);
        }
        return new(Free + (Drift * sum), Drift * turn, Saliency * (turn * turn).Conjugate(), unit, Penalty);
    }
}
