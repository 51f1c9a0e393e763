using System.Runtime.CompilerServices;

namespace SphereMpc.Control;

/// <summary>One thread's hold on a controller. The same thread may take it again, as a run does for each of its steps.</summary>
internal readonly ref struct ThreadClaim
{
    private readonly ref int owner;
    private readonly int before;

    /// <exception cref="InvalidOperationException">Another thread holds it.</exception>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ThreadClaim(ref int owner)
    {
        int thread = Environment.CurrentManagedThreadId;
        this.owner = ref owner;
        before = Interlocked.CompareExchange(ref owner, thread, 0);
        if (before != 0 && before != thread)
            Refuse();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Dispose() => Volatile.Write(ref owner, before);

    private static void Refuse() =>
        throw new InvalidOperationException("Another thread is using this controller. Give each thread a controller of its own.");
}
