namespace SphereMpc.Studies;

/// <summary>Holds work back while its memory and that of the work under way would pass a budget. Work that passes it alone runs alone.</summary>
internal sealed class MemoryGate(long budgetBytes)
{
    private const long LargeBytes = 64 << 20;

    private readonly object gate = new();
    private long taken;

    /// <summary>Half of what the process may use, which heeds a container's or a job's limit.</summary>
    public static MemoryGate OfProcess() => new(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2);

    public T Run<T>(long bytes, Func<T> work)
    {
        lock (gate)
        {
            while (taken > 0 && taken + bytes > budgetBytes)
                Monitor.Wait(gate);
            taken += bytes;
        }
        try
        {
            return work();
        }
        finally
        {
            // Left to itself, the collector keeps several dead traces beside each live one.
            if (bytes >= LargeBytes)
                GC.Collect();
            lock (gate)
            {
                taken -= bytes;
                Monitor.PulseAll(gate);
            }
        }
    }
}
