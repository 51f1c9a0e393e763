using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace SphereMpc.Decoding;

/// <summary>Zeroed memory that never moves and starts on a cache line, so that kernels may hold pointers into it.</summary>
internal readonly unsafe struct Pinned<T>
    where T : unmanaged
{
    private const int CacheLine = 64;

    private readonly byte[] owner;

    public Pinned(int length)
    {
        Debug.Assert(length >= 0 && ((long)length * sizeof(T)) + CacheLine <= int.MaxValue);
        owner = GC.AllocateArray<byte>((length * sizeof(T)) + CacheLine, pinned: true);

        // The system hands over a page when it is first written, which must not be in a control step.
        owner.AsSpan().Clear();
        Start = (T*)(((nint)Unsafe.AsPointer(ref owner[0]) + CacheLine - 1) & -CacheLine);
        Length = length;
    }

    public T* Start { get; }

    public int Length { get; }

    public Span<T> Span => new(Start, Length);

    public ref T this[int index]
    {
        get
        {
            Debug.Assert((uint)index < (uint)Length);
            return ref Start[index];
        }
    }
}
