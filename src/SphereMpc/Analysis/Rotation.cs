namespace SphereMpc.Analysis;

/// <summary>How an unwrapped electrical angle moves, given on evenly spaced rows.</summary>
internal static class Rotation
{
    /// <summary>Slower than this is standstill: a period would take ten seconds.</summary>
    private const double StandstillHz = 0.1;

    /// <summary>A swing back of less than this, in rad, is ripple on a low speed.</summary>
    private const double Ripple = 0.1;

    public static bool StandsStill(ReadOnlySpan<double> angle, double duration)
    {
        double lowest = angle[0], highest = angle[0];
        foreach (double value in angle)
            (lowest, highest) = (Math.Min(lowest, value), Math.Max(highest, value));
        return highest - lowest < Math.Tau * StandstillHz * duration;
    }

    public static bool Reverses(ReadOnlySpan<double> angle)
    {
        double forward = 0, backward = 0;
        bool wentForward = false, wentBackward = false;
        for (int row = 3; row < angle.Length; row++)
        {
            // The median of three steps passes over a jump of a grid's phase, which is no reversal.
            double step = Median(
                angle[row - 2] - angle[row - 3],
                angle[row - 1] - angle[row - 2],
                angle[row] - angle[row - 1]);
            forward = Math.Max(0, forward + step);
            backward = Math.Max(0, backward - step);
            wentForward |= forward > Ripple;
            wentBackward |= backward > Ripple;
        }
        return wentForward && wentBackward;
    }

    /// <summary>The mean speed of the fastest part over that of the slowest.</summary>
    public static double SpeedRatio(ReadOnlySpan<double> angle, List<Window> parts)
    {
        double slowest = double.PositiveInfinity, fastest = 0;
        foreach (Window part in parts)
        {
            double speed = Math.Abs(angle[part.Last] - angle[part.First]) / part.Intervals;
            (slowest, fastest) = (Math.Min(slowest, speed), Math.Max(fastest, speed));
        }
        return fastest / slowest;
    }

    private static double Median(double a, double b, double c) =>
        Math.Max(Math.Min(a, b), Math.Min(Math.Max(a, b), c));
}
