using System.Collections;

namespace SphereMpc.Studies;

/// <summary>Runs those cases of a shard that the folder lacks, and keeps each as it ends.</summary>
internal sealed class SweepRunner
{
    public const int MostThreads = 1024;

    private const long TicksPerCase = 1 << 20;

    private readonly Sweep sweep;
    private readonly SweepFolder folder;
    private readonly BitArray pending;
    private readonly MemoryGate memory = MemoryGate.OfProcess();
    private int taken = -1, failed;
    private long ticks;

    public SweepRunner(Sweep sweep, SweepFolder folder, Shard shard)
    {
        (this.sweep, this.folder) = (sweep, folder);
        pending = new BitArray(sweep.Grid.Count);
        foreach (int index in shard.Cases(sweep.Grid))
        {
            CaseResult? kept = folder.Read(index);
            pending[index] = kept is null;
            Pending += kept is null ? 1 : 0;
            failed += kept?.Error is null ? 0 : 1;
            Count++;
        }
    }

    /// <summary>The shard's cases.</summary>
    public int Count { get; }

    /// <summary>Those of them that the folder lacked.</summary>
    public int Pending { get; }

    /// <summary>Returns how many of the shard's cases have failed, now or earlier.</summary>
    /// <param name="threads">The most cases to run at once.</param>
    /// <param name="onProgress">Told the part of the pending work that is done, from any thread.</param>
    public int Run(int threads, Action<double> onProgress)
    {
        using CancellationTokenSource stop = new();
        Task[] workers = [.. Enumerable.Range(0, Math.Min(threads, Pending)).Select(_ => Task.Factory.StartNew(Work, TaskCreationOptions.LongRunning))];
        Task.WhenAll(workers).GetAwaiter().GetResult();
        return failed;

        void Work()
        {
            try
            {
                for (int index; !stop.IsCancellationRequested && (index = Interlocked.Increment(ref taken)) < pending.Length;)
                {
                    if (pending[index])
                        RunCase(index, onProgress, stop.Token);
                }
            }
            catch (OperationCanceledException) when (stop.IsCancellationRequested)
            {
                // The thread that stopped the others throws the cause.
            }
            catch
            {
                stop.Cancel();
                throw;
            }
        }
    }

    private void RunCase(int index, Action<double> onProgress, CancellationToken stop)
    {
        long counted = 0;
        CaseResult result = CaseRunner.Run(sweep.Grid.Apply(sweep.Scenario, sweep.Grid.Places(index)), memory, Advance);
        folder.Keep(index, result);
        if (result.Error is not null)
            Interlocked.Increment(ref failed);
        Advance(1);

        void Advance(double part)
        {
            stop.ThrowIfCancellationRequested();
            long reached = (long)(part * TicksPerCase);
            onProgress((double)Interlocked.Add(ref ticks, reached - counted) / (Pending * TicksPerCase));
            counted = reached;
        }
    }
}
