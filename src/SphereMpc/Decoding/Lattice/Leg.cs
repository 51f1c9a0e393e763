using System.Runtime.CompilerServices;

namespace SphereMpc.Decoding.Lattice;

/// <summary>A register of costs for each level of one leg. The compiler drops the levels that the leg lacks.</summary>
internal unsafe struct Leg<TLanes, TLevels>
    where TLanes : struct, ILanes<TLanes>
    where TLevels : struct, ILevels
{
    private TLanes first, second, third, fourth, fifth;

    [MethodImpl(Lanes.Inline)]
    public Leg(ushort* first, ushort* second, ushort* third, ushort* fourth, ushort* fifth)
    {
        this.first = TLanes.Load(first);
        this.second = TLanes.Load(second);
        this.third = TLevels.Count > 2 ? TLanes.Load(third) : default;
        this.fourth = TLevels.Count > 3 ? TLanes.Load(fourth) : default;
        this.fifth = TLevels.Count > 4 ? TLanes.Load(fifth) : default;
    }

    [MethodImpl(Lanes.Inline)]
    public Leg(ushort* rows, nint apart)
        : this(rows, rows + apart, rows + (2 * apart), rows + (3 * apart), rows + (4 * apart))
    {
    }

    /// <summary>
    /// Gives each level the best of those in its reach, with the switching to it. The squares are sums of odd
    /// numbers, so a move of several levels is single moves that cost 1, 3, 5 and 7 times the first.
    /// </summary>
    [MethodImpl(Lanes.Inline)]
    public void Spread(TLanes switchCost, int maxStep)
    {
        SpreadOnce(switchCost);
        TLanes cost = switchCost;
        for (int round = 1; TLevels.Count > 2 && round < maxStep; round++)
        {
            cost = cost + switchCost + switchCost;
            SpreadOnce(cost);
        }
    }

    /// <summary>Takes off a floor that no level is below, and adds a cost.</summary>
    [MethodImpl(Lanes.Inline)]
    public void Rebase(TLanes floor, TLanes cost)
    {
        first = first - floor + cost;
        second = second - floor + cost;
        if (TLevels.Count > 2)
            third = third - floor + cost;
        if (TLevels.Count > 3)
            fourth = fourth - floor + cost;
        if (TLevels.Count > 4)
            fifth = fifth - floor + cost;
    }

    [MethodImpl(Lanes.Inline)]
    public readonly TLanes Least()
    {
        TLanes least = TLanes.Min(first, second);
        if (TLevels.Count > 2)
            least = TLanes.Min(least, third);
        if (TLevels.Count > 3)
            least = TLanes.Min(least, fourth);
        return TLevels.Count > 4 ? TLanes.Min(least, fifth) : least;
    }

    [MethodImpl(Lanes.Inline)]
    public void Store(ushort* rows, nint apart)
    {
        first.Store(rows);
        second.Store(rows + apart);
        if (TLevels.Count > 2)
            third.Store(rows + (2 * apart));
        if (TLevels.Count > 3)
            fourth.Store(rows + (3 * apart));
        if (TLevels.Count > 4)
            fifth.Store(rows + (4 * apart));
    }

    [MethodImpl(Lanes.Inline)]
    private void SpreadOnce(TLanes cost)
    {
        (TLanes one, TLanes two, TLanes three, TLanes four) = (first, second, third, fourth);
        TLanes fromSecond = two + cost;
        first = TLanes.Min(one, fromSecond);
        second = TLanes.Min(two, (TLevels.Count > 2 ? TLanes.Min(one, three) : one) + cost);
        if (TLevels.Count > 2)
            third = TLanes.Min(three, TLevels.Count > 3 ? TLanes.Min(two, four) + cost : fromSecond);
        if (TLevels.Count > 3)
            fourth = TLanes.Min(four, (TLevels.Count > 4 ? TLanes.Min(three, fifth) : three) + cost);
        if (TLevels.Count > 4)
            fifth = TLanes.Min(fifth, four + cost);
    }
}
