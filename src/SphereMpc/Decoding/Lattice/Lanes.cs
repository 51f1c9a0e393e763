using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace SphereMpc.Decoding.Lattice;

/// <summary>
/// A register of 16-bit costs. The lattice kernel is written once against this and compiled for each width; the arithmetic is
/// in integers, so all widths agree to the bit.
/// </summary>
internal unsafe interface ILanes<TSelf>
    where TSelf : struct, ILanes<TSelf>
{
    static abstract int Count { get; }

    /// <summary>Stops at the largest value, so a sum of lower bounds stays a lower bound.</summary>
    static abstract TSelf operator +(TSelf left, TSelf right);

    static abstract TSelf operator -(TSelf left, TSelf right);

    static abstract TSelf operator *(TSelf left, TSelf right);

    static abstract TSelf operator |(TSelf left, TSelf right);

    static abstract TSelf Min(TSelf left, TSelf right);

    /// <summary>All ones in the lanes that are equal, and zero in the others.</summary>
    static abstract TSelf Same(TSelf left, TSelf right);

    static abstract TSelf All(int value);

    static abstract TSelf Load(ushort* source);

    /// <summary>Loads values that lie <see cref="Lanes.Row"/> apart.</summary>
    static abstract TSelf LoadColumn(ushort* source);

    void Store(ushort* destination);

    /// <summary>Lane i takes the value of lane order[i].</summary>
    TSelf Shuffle(TSelf order);

    /// <summary>A bit for each lane that equals the other's.</summary>
    uint Find(TSelf other);

    /// <summary>The least value, in every lane.</summary>
    TSelf Least();

    int First();
}

internal static class Lanes
{
    /// <summary>The values in a row, which is one cache line and a whole number of registers of any width.</summary>
    public const int Row = 32;

    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>Whether the machine has vector instructions. The runtime's stand-in for them is far slower than plain code.</summary>
    public static bool AreVectors => Vector128.IsHardwareAccelerated;

    /// <summary>A kernel for the widest registers that the machine has.</summary>
    public static TKernel Specialise<TKernel>(IKernelFactory<TKernel> factory, int levels) =>
        Vector512.IsHardwareAccelerated ? Specialise<TKernel, Lanes512>(factory, levels)
        : Vector256.IsHardwareAccelerated ? Specialise<TKernel, Lanes256>(factory, levels)
        : AreVectors ? Specialise<TKernel, Lanes128>(factory, levels)
        : Specialise<TKernel, OneLane>(factory, levels);

    public static TKernel Specialise<TKernel, TLanes>(IKernelFactory<TKernel> factory, int levels)
        where TLanes : struct, ILanes<TLanes> => levels switch
        {
            2 => factory.Create<TLanes, TwoLevels>(),
            3 => factory.Create<TLanes, ThreeLevels>(),
            4 => factory.Create<TLanes, FourLevels>(),
            _ => factory.Create<TLanes, FiveLevels>(),
        };

    /// <summary>The lesser of two small numbers. Inside a loop the compiler would branch, and often guess wrong.</summary>
    [MethodImpl(Inline)]
    public static int Lesser(int left, int right) => right + ((left - right) & ((left - right) >> 31));
}

/// <summary>For NEON or SSE.</summary>
[method: MethodImpl(Lanes.Inline)]
internal readonly unsafe struct Lanes128(Vector128<ushort> value) : ILanes<Lanes128>
{
    public readonly Vector128<ushort> Value = value;

    public static int Count => 8;

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 operator +(Lanes128 left, Lanes128 right) => new(Vector128.AddSaturate(left.Value, right.Value));

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 operator -(Lanes128 left, Lanes128 right) => new(left.Value - right.Value);

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 operator *(Lanes128 left, Lanes128 right) => new(left.Value * right.Value);

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 operator |(Lanes128 left, Lanes128 right) => new(left.Value | right.Value);

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 Min(Lanes128 left, Lanes128 right) => new(Vector128.Min(left.Value, right.Value));

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 Same(Lanes128 left, Lanes128 right) => new(Vector128.Equals(left.Value, right.Value));

    [MethodImpl(Lanes.Inline)]
    public Lanes128 Shuffle(Lanes128 order) => new(Vector128.ShuffleNative(Value, order.Value));

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 All(int value) => new(Vector128.Create((ushort)value));

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 Load(ushort* source) => new(Vector128.Load(source));

    [MethodImpl(Lanes.Inline)]
    public static Lanes128 LoadColumn(ushort* source) => new(Vector128.Create(
        source[0], source[Lanes.Row], source[2 * Lanes.Row], source[3 * Lanes.Row],
        source[4 * Lanes.Row], source[5 * Lanes.Row], source[6 * Lanes.Row], source[7 * Lanes.Row]));

    [MethodImpl(Lanes.Inline)]
    public void Store(ushort* destination) => Value.Store(destination);

    [MethodImpl(Lanes.Inline)]
    public int First() => Value.ToScalar();

    [MethodImpl(Lanes.Inline)]
    public uint Find(Lanes128 other) => Vector128.Equals(Value, other.Value).ExtractMostSignificantBits();

    [MethodImpl(Lanes.Inline)]
    public Lanes128 Least() => new(Vector128.Create(LeastFirst(Value).ToScalar()));

    /// <summary>The least value in the first lane, whatever is in the others.</summary>
    [MethodImpl(Lanes.Inline)]
    public static Vector128<ushort> LeastFirst(Vector128<ushort> values)
    {
        if (Sse41.IsSupported)
            return Sse41.MinHorizontal(values);
        if (AdvSimd.Arm64.IsSupported)
            return AdvSimd.Arm64.MinAcross(values).ToVector128Unsafe();
        ushort least = values[0];
        for (int lane = 1; lane < Count; lane++)
            least = Math.Min(least, values[lane]);
        return Vector128.CreateScalar(least);
    }
}

/// <summary>For AVX2.</summary>
[method: MethodImpl(Lanes.Inline)]
internal readonly unsafe struct Lanes256(Vector256<ushort> value) : ILanes<Lanes256>
{
    public readonly Vector256<ushort> Value = value;

    public static int Count => 16;

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 operator +(Lanes256 left, Lanes256 right) => new(Vector256.AddSaturate(left.Value, right.Value));

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 operator -(Lanes256 left, Lanes256 right) => new(left.Value - right.Value);

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 operator *(Lanes256 left, Lanes256 right) => new(left.Value * right.Value);

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 operator |(Lanes256 left, Lanes256 right) => new(left.Value | right.Value);

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 Min(Lanes256 left, Lanes256 right) => new(Vector256.Min(left.Value, right.Value));

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 Same(Lanes256 left, Lanes256 right) => new(Vector256.Equals(left.Value, right.Value));

    [MethodImpl(Lanes.Inline)]
    public Lanes256 Shuffle(Lanes256 order) => new(Vector256.ShuffleNative(Value, order.Value));

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 All(int value) => new(Vector256.Create((ushort)value));

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 Load(ushort* source) => new(Vector256.Load(source));

    [MethodImpl(Lanes.Inline)]
    public static Lanes256 LoadColumn(ushort* source) => new(Vector256.Create(Lanes128.LoadColumn(source).Value, Lanes128.LoadColumn(source + (8 * Lanes.Row)).Value));

    [MethodImpl(Lanes.Inline)]
    public void Store(ushort* destination) => Value.Store(destination);

    [MethodImpl(Lanes.Inline)]
    public int First() => Value.ToScalar();

    [MethodImpl(Lanes.Inline)]
    public uint Find(Lanes256 other) => Vector256.Equals(Value, other.Value).ExtractMostSignificantBits();

    [MethodImpl(Lanes.Inline)]
    public Lanes256 Least() => new(Avx2.IsSupported ? Avx2.BroadcastScalarToVector256(LeastFirst(Value)) : Vector256.Create(LeastFirst(Value).ToScalar()));

    [MethodImpl(Lanes.Inline)]
    public static Vector128<ushort> LeastFirst(Vector256<ushort> values) => Lanes128.LeastFirst(Vector128.Min(values.GetLower(), values.GetUpper()));
}

/// <summary>For AVX-512.</summary>
[method: MethodImpl(Lanes.Inline)]
internal readonly unsafe struct Lanes512(Vector512<ushort> value) : ILanes<Lanes512>
{
    public readonly Vector512<ushort> Value = value;

    public static int Count => 32;

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 operator +(Lanes512 left, Lanes512 right) => new(Vector512.AddSaturate(left.Value, right.Value));

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 operator -(Lanes512 left, Lanes512 right) => new(left.Value - right.Value);

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 operator *(Lanes512 left, Lanes512 right) => new(left.Value * right.Value);

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 operator |(Lanes512 left, Lanes512 right) => new(left.Value | right.Value);

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 Min(Lanes512 left, Lanes512 right) => new(Vector512.Min(left.Value, right.Value));

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 Same(Lanes512 left, Lanes512 right) => new(Vector512.Equals(left.Value, right.Value));

    [MethodImpl(Lanes.Inline)]
    public Lanes512 Shuffle(Lanes512 order) => new(Vector512.ShuffleNative(Value, order.Value));

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 All(int value) => new(Vector512.Create((ushort)value));

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 Load(ushort* source) => new(Vector512.Load(source));

    [MethodImpl(Lanes.Inline)]
    public static Lanes512 LoadColumn(ushort* source) => new(Lanes256.LoadColumn(source).Value.ToVector512Unsafe().WithUpper(Lanes256.LoadColumn(source + (16 * Lanes.Row)).Value));

    [MethodImpl(Lanes.Inline)]
    public void Store(ushort* destination) => Value.Store(destination);

    [MethodImpl(Lanes.Inline)]
    public int First() => Value.ToScalar();

    [MethodImpl(Lanes.Inline)]
    public uint Find(Lanes512 other) => (uint)Vector512.Equals(Value, other.Value).ExtractMostSignificantBits();

    [MethodImpl(Lanes.Inline)]
    public Lanes512 Least()
    {
        Vector128<ushort> least = Lanes256.LeastFirst(Vector256.Min(Value.GetLower(), Value.GetUpper()));
        return new(Avx512BW.IsSupported ? Avx512BW.BroadcastScalarToVector512(least) : Vector512.Create(least.ToScalar()));
    }
}
