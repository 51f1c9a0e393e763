using System.Diagnostics;
using SphereMpc.Studies;
using static SphereMpc.Benchmarks.Results;

namespace SphereMpc.Benchmarks;

/// <summary>The whole closed loop at N = 3: controller, plant and trace.</summary>
internal static class LoopSuite
{
    public static void Run()
    {
        (double Seconds, double Bytes)[][] rounds = [.. Enumerable.Range(0, 7).Select(_ => new[] { Simulate(0.6), Simulate(6) })];
        double shorter = rounds.Min(round => round[0].Seconds), longer = rounds.Min(round => round[1].Seconds);
        Ratios(
            ("Simulated seconds a second", 0.6 / shorter),
            ("Time of ten times the duration", longer / shorter),
            ("Memory of ten times the duration", rounds[^1][1].Bytes / rounds[^1][0].Bytes));
    }

    private static (double Seconds, double Bytes) Simulate(double duration)
    {
        Scenario scenario = Recording.Load("wind-turbine", $"simulation.duration_s={duration}");

        // Every run takes fresh pages from the system, as a run of the command does.
        GC.Collect(2, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        long bytes = GC.GetAllocatedBytesForCurrentThread(), start = Stopwatch.GetTimestamp();
        scenario.Run();
        return (Stopwatch.GetElapsedTime(start).TotalSeconds, GC.GetAllocatedBytesForCurrentThread() - bytes);
    }
}
