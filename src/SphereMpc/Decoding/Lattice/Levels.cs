namespace SphereMpc.Decoding.Lattice;

/// <summary>The levels of a leg as a type, so that a kernel is compiled for each number with its rows in registers.</summary>
internal interface ILevels
{
    const int Fewest = 2, Most = 5;

    static abstract int Count { get; }

    /// <summary>Those of three legs.</summary>
    static abstract int Positions { get; }
}

/// <summary>Makes a kernel that is compiled for one width of register and one number of levels.</summary>
internal interface IKernelFactory<out TKernel>
{
    TKernel Create<TLanes, TLevels>()
        where TLanes : struct, ILanes<TLanes>
        where TLevels : struct, ILevels;
}

internal readonly struct TwoLevels : ILevels
{
    public static int Count => 2;

    public static int Positions => 8;
}

internal readonly struct ThreeLevels : ILevels
{
    public static int Count => 3;

    public static int Positions => 27;
}

internal readonly struct FourLevels : ILevels
{
    public static int Count => 4;

    public static int Positions => 64;
}

internal readonly struct FiveLevels : ILevels
{
    public static int Count => 5;

    public static int Positions => 125;
}
