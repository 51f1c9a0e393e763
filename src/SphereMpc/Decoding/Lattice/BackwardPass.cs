using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SphereMpc.Decoding.Lattice;

/// <summary>
/// One step of dynamic programming over three legs. A column has a row of lattice points for each position, and
/// positions are numbered by their levels, with leg a as the highest digit.
/// </summary>
internal abstract unsafe class BackwardPass
{
    /// <summary>Picks the widest registers that the machine has.</summary>
    /// <param name="space">For its levels and its step limit.</param>
    /// <param name="rowLength">A multiple of <see cref="Lanes.Row"/>.</param>
    public static BackwardPass Create(SequenceSpace space, int rowLength) =>
        Vector512.IsHardwareAccelerated ? Create<Lanes512>(space, rowLength)
        : Vector256.IsHardwareAccelerated ? Create<Lanes256>(space, rowLength)
        : Create<Lanes128>(space, rowLength);

    public static BackwardPass Create<TLanes>(SequenceSpace space, int rowLength)
        where TLanes : struct, ILanes<TLanes> => space.Levels.Length switch
        {
            2 => new BackwardPass<TLanes, TwoLevels>(space.MaxStep, rowLength),
            3 => new BackwardPass<TLanes, ThreeLevels>(space.MaxStep, rowLength),
            4 => new BackwardPass<TLanes, FourLevels>(space.MaxStep, rowLength),
            _ => new BackwardPass<TLanes, FiveLevels>(space.MaxStep, rowLength),
        };

    /// <summary>
    /// For each last position and point: the point's error, plus the best next position with the switching to it,
    /// less a floor. Returns the least of them.
    /// </summary>
    /// <param name="next">For each next position, its row of costs, moved along by its voltage.</param>
    /// <param name="column">Where the result goes.</param>
    /// <param name="errors">A row of the points' own costs.</param>
    /// <param name="switchCost">The cost of moving a leg by one level.</param>
    /// <param name="floor">No cost in the next rows is below it.</param>
    public abstract int Fill(ushort** next, ushort* column, ushort* errors, int switchCost, int floor);
}

/// <summary>The switching cost is a sum over legs, so its minimum over all positions is a pass for each leg.</summary>
internal sealed unsafe class BackwardPass<TLanes, TLevels>(int maxStep, int rowLength) : BackwardPass
    where TLanes : struct, ILanes<TLanes>
    where TLevels : struct, ILevels
{
    private static int Count => TLevels.Count;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int Fill(ushort** next, ushort* column, ushort* errors, int switchCost, int floor)
    {
        Debug.Assert(rowLength % Lanes.Row == 0 && switchCost is >= 0 and <= ushort.MaxValue);
        SpreadLegC(next, column, switchCost);
        SpreadLegB(column, switchCost);
        return SpreadLegA(column, errors, switchCost, floor);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SpreadLegC(ushort** next, ushort* column, int switchCost)
    {
        (nint length, int rounds, TLanes cost) = (rowLength, maxStep, TLanes.All(switchCost));
        for (int line = 0; line < Count * Count; line++, next += Count, column += Count * length)
        {
            ushort* first = next[0], second = next[1];
            ushort* third = Count > 2 ? next[2] : null, fourth = Count > 3 ? next[3] : null, fifth = Count > 4 ? next[4] : null;
            for (nint at = 0; at < length; at += TLanes.Count)
            {
                Leg<TLanes, TLevels> leg = new(first + at, second + at, third + at, fourth + at, fifth + at);
                leg.Spread(cost, rounds);
                leg.Store(column + at, length);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SpreadLegB(ushort* column, int switchCost)
    {
        (nint apart, int rounds, TLanes cost) = (Count * rowLength, maxStep, TLanes.All(switchCost));
        for (int plane = 0; plane < Count; plane++, column += Count * apart)
        {
            for (ushort* at = column, end = column + apart; at < end; at += TLanes.Count)
            {
                Leg<TLanes, TLevels> leg = new(at, apart);
                leg.Spread(cost, rounds);
                leg.Store(at, apart);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int SpreadLegA(ushort* column, ushort* errors, int switchCost, int floor)
    {
        (nint length, int rounds, TLanes cost) = (rowLength, maxStep, TLanes.All(switchCost));
        (nint apart, TLanes floors, TLanes least) = (Count * Count * length, TLanes.All(floor), TLanes.All(ushort.MaxValue));
        for (int line = 0; line < Count * Count; line++, column += length)
        {
            for (nint at = 0; at < length; at += TLanes.Count)
            {
                Leg<TLanes, TLevels> leg = new(column + at, apart);
                leg.Spread(cost, rounds);
                leg.Rebase(floors, TLanes.Load(errors + at));
                leg.Store(column + at, apart);
                least = TLanes.Min(least, leg.Least());
            }
        }
        return least.Least().First();
    }
}
