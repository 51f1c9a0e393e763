using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace SphereMpc.Decoding;

/// <summary>
/// The levels open to an entry, laid out so that a search needs no range checks: a window has all the levels, with −∞ for those
/// below the range and +∞ for those above, one more of each at its ends, and then the midpoints between neighbours.
/// </summary>
internal sealed unsafe class LevelWindows
{
    private readonly SequenceSpace space;
    private readonly int count, stride;

    // For each level: the window around it, and then the window that holds it alone.
    private readonly Pinned<double> windows;

    public LevelWindows(SequenceSpace space)
    {
        (this.space, count) = (space, space.Levels.Length);
        Debug.Assert(count is >= 1 and <= SequenceSpace.MostLevels);
        stride = (2 * count) + 1;
        windows = new(2 * count * stride);
        for (int window = 0; window < 2 * count; window++)
        {
            int reach = window < count ? space.MaxStep : 0, around = window % count;
            double* values = At(window);
            for (int level = -1; level <= count; level++)
                values[level] = level < Math.Max(0, around - reach) ? double.NegativeInfinity : level > Math.Min(count - 1, around + reach) ? double.PositiveInfinity : space.Levels[level];
            for (int level = 1; level < count; level++)
                values[count + level] = (values[level - 1] + values[level]) / 2;
        }
    }

    /// <summary>The window of an entry, indexed by level, given the entries before it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double* For(byte* sequence, int entry) =>
        At(entry >= space.Width ? sequence[entry - space.Width] : space.FirstMoveIsFixed ? count + space.FirstMove[entry] : space.Previous[entry]);

    /// <summary>The open level nearest a point, and the lower one in a tie.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Nearest(double* window, double point)
    {
        int level = 0;
        for (double* midpoint = window + count + 1; midpoint < window + (2 * count); midpoint++)
            level += *midpoint < point ? 1 : 0;
        return level;
    }

    private double* At(int window)
    {
        Debug.Assert((uint)window < 2 * count);
        return windows.Start + (window * stride) + 1;
    }
}
