namespace SphereMpc.Decoding.Lattice;

/// <summary>The levels of a leg as a type, so that a kernel is compiled for each number with its rows in registers.</summary>
internal interface ILevels
{
    const int Fewest = 2, Most = 5;

    static abstract int Count { get; }
}

internal readonly struct TwoLevels : ILevels
{
    public static int Count => 2;
}

internal readonly struct ThreeLevels : ILevels
{
    public static int Count => 3;
}

internal readonly struct FourLevels : ILevels
{
    public static int Count => 4;
}

internal readonly struct FiveLevels : ILevels
{
    public static int Count => 5;
}
