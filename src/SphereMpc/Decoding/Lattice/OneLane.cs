using System.Runtime.CompilerServices;

namespace SphereMpc.Decoding.Lattice;

/// <summary>For a machine without vector instructions. Nothing branches, since the costs are as good as random.</summary>
[method: MethodImpl(Lanes.Inline)]
internal readonly unsafe struct OneLane(int value) : ILanes<OneLane>
{
    private readonly int value = value;

    public static int Count => 1;

    [MethodImpl(Lanes.Inline)]
    public static OneLane operator +(OneLane left, OneLane right) => new(Lanes.Lesser(left.value + right.value, ushort.MaxValue));

    [MethodImpl(Lanes.Inline)]
    public static OneLane operator -(OneLane left, OneLane right) => new((ushort)(left.value - right.value));

    [MethodImpl(Lanes.Inline)]
    public static OneLane operator *(OneLane left, OneLane right) => new((ushort)(left.value * right.value));

    [MethodImpl(Lanes.Inline)]
    public static OneLane operator |(OneLane left, OneLane right) => new(left.value | right.value);

    [MethodImpl(Lanes.Inline)]
    public static OneLane Min(OneLane left, OneLane right) => new(Lanes.Lesser(left.value, right.value));

    [MethodImpl(Lanes.Inline)]
    public static OneLane Same(OneLane left, OneLane right) => new((int)left.Find(right) * ushort.MaxValue);

    [MethodImpl(Lanes.Inline)]
    public static OneLane All(int value) => new((ushort)value);

    [MethodImpl(Lanes.Inline)]
    public static OneLane Load(ushort* source) => new(*source);

    [MethodImpl(Lanes.Inline)]
    public static OneLane LoadColumn(ushort* source) => new(*source);

    [MethodImpl(Lanes.Inline)]
    public void Store(ushort* destination) => *destination = (ushort)value;

    [MethodImpl(Lanes.Inline)]
    public OneLane Shuffle(OneLane order) => this;

    [MethodImpl(Lanes.Inline)]
    public uint Find(OneLane other) => value == other.value ? 1u : 0u;

    [MethodImpl(Lanes.Inline)]
    public OneLane Least() => this;

    [MethodImpl(Lanes.Inline)]
    public int First() => value;
}
