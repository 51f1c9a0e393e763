using System.Runtime.CompilerServices;

namespace SphereMpc.Decoding.Lattice;

/// <summary>A register of costs for each level of one leg. The compiler drops the levels that the leg lacks.</summary>
[method: MethodImpl(Lanes.Inline)]
internal readonly unsafe struct Leg<TLanes, TLevels>(TLanes first, TLanes second, TLanes third, TLanes fourth = default, TLanes fifth = default)
    where TLanes : struct, ILanes<TLanes>
    where TLevels : struct, ILevels
{
    public readonly TLanes First = first, Second = second, Third = third, Fourth = fourth, Fifth = fifth;

    [MethodImpl(Lanes.Inline)]
    public Leg(ushort* first, ushort* second, ushort* third, ushort* fourth, ushort* fifth)
        : this(
            TLanes.Load(first),
            TLanes.Load(second),
            TLevels.Count > 2 ? TLanes.Load(third) : default,
            TLevels.Count > 3 ? TLanes.Load(fourth) : default,
            TLevels.Count > 4 ? TLanes.Load(fifth) : default)
    {
    }

    [MethodImpl(Lanes.Inline)]
    public Leg(ushort* rows, nint apart)
        : this(rows, rows + apart, rows + (2 * apart), rows + (3 * apart), rows + (4 * apart))
    {
    }

    /// <summary>Gives each level the best of those in its reach, with the switching to it.</summary>
    [MethodImpl(Lanes.Inline)]
    public Leg<TLanes, TLevels> Spread(in Switching<TLanes> switching)
    {
        TLanes one = switching.OneLevel;
        if (TLevels.Count == 2)
            return new(TLanes.Min(First, Second + one), TLanes.Min(Second, First + one), default);
        if (TLevels.Count == 3)
        {
            (TLanes low, TLanes middle, TLanes high) = (First, Second, Third);
            switching.Spread(ref low, ref middle, ref high);
            return new(low, middle, high);
        }

        // The squares are sums of odd numbers, so a longer move is single ones that cost 1, 3, 5 and 7 times the first.
        Leg<TLanes, TLevels> leg = SpreadOnce(one);
        TLanes cost = one;
        for (int round = 1; round < switching.MaxStep; round++)
            leg = leg.SpreadOnce(cost = cost + one + one);
        return leg;
    }

    /// <summary>Takes off a floor that no level is below, and adds a cost.</summary>
    [MethodImpl(Lanes.Inline)]
    public Leg<TLanes, TLevels> Rebase(TLanes floor, TLanes cost) =>
        new(First - floor + cost, Second - floor + cost, Third - floor + cost, Fourth - floor + cost, Fifth - floor + cost);

    [MethodImpl(Lanes.Inline)]
    public TLanes Least()
    {
        TLanes least = TLanes.Min(First, Second);
        if (TLevels.Count > 2)
            least = TLanes.Min(least, Third);
        if (TLevels.Count > 3)
            least = TLanes.Min(least, Fourth);
        return TLevels.Count > 4 ? TLanes.Min(least, Fifth) : least;
    }

    [MethodImpl(Lanes.Inline)]
    public void Store(ushort* rows, nint apart)
    {
        First.Store(rows);
        Second.Store(rows + apart);
        if (TLevels.Count > 2)
            Third.Store(rows + (2 * apart));
        if (TLevels.Count > 3)
            Fourth.Store(rows + (3 * apart));
        if (TLevels.Count > 4)
            Fifth.Store(rows + (4 * apart));
    }

    [MethodImpl(Lanes.Inline)]
    private Leg<TLanes, TLevels> SpreadOnce(TLanes cost) => new(
        TLanes.Min(First, Second + cost),
        TLanes.Min(Second, TLanes.Min(First, Third) + cost),
        TLanes.Min(Third, TLanes.Min(Second, Fourth) + cost),
        TLanes.Min(Fourth, (TLevels.Count > 4 ? TLanes.Min(Third, Fifth) : Third) + cost),
        TLanes.Min(Fifth, Fourth + cost));
}

/// <summary>What a leg's moves cost, in every lane. One that the step limit rules out costs the most there is.</summary>
[method: MethodImpl(Lanes.Inline)]
internal readonly struct Switching<TLanes>(int cost, int maxStep)
    where TLanes : struct, ILanes<TLanes>
{
    public readonly TLanes OneLevel = TLanes.All(cost);
    public readonly TLanes TwoLevels = TLanes.All(maxStep > 1 ? Lanes.Lesser(4 * cost, ushort.MaxValue) : ushort.MaxValue);
    public readonly int MaxStep = maxStep;

    /// <summary>For each of three levels, the best of staying, moving one level and moving two.</summary>
    [MethodImpl(Lanes.Inline)]
    public void Spread(ref TLanes low, ref TLanes middle, ref TLanes high)
    {
        // A rail may take the cheaper rail's jump, since staying beats a jump to itself.
        TLanes rail = TLanes.Min(low, high), leave = TLanes.Min(middle + OneLevel, rail + TwoLevels);
        low = TLanes.Min(low, leave);
        middle = TLanes.Min(middle, rail + OneLevel);
        high = TLanes.Min(high, leave);
    }
}
