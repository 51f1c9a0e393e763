using static System.FormattableString;

namespace SphereMpc.Cli;

/// <summary>Progress and the time left as plain lines, for a log. The lines grow rarer, so that a day's work takes a few hundred.</summary>
internal sealed class ProgressLog(TextWriter log, string label, TimeProvider clock)
{
    private const double ShortestGapSeconds = 2, LongestGapSeconds = 300;

    private readonly long start = clock.GetTimestamp();
    private readonly Lock gate = new();
    private double nextSeconds = ShortestGapSeconds;

    /// <summary>Takes the part that is done, from 0 to 1, from any thread.</summary>
    public void Report(double part)
    {
        double seconds = clock.GetElapsedTime(start).TotalSeconds;
        if (seconds < Volatile.Read(ref nextSeconds) || part <= 0)
            return;
        lock (gate)
        {
            if (seconds < nextSeconds)
                return;
            nextSeconds = seconds + Math.Clamp(seconds / 4, ShortestGapSeconds, LongestGapSeconds);
            long left = (long)Math.Ceiling(seconds * (1 - part) / part);
            log.WriteLine(Invariant($"{label}: {Math.Floor(100 * part)}% done, about {left / 3600}:{left / 60 % 60:00}:{left % 60:00} left"));
        }
    }
}
