using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace SphereMpc.Decoding.Lattice;

/// <summary>
/// One step of dynamic programming over three legs. A column has a row of lattice points for each position, and
/// positions are numbered by their levels, with leg a as the highest digit.
/// </summary>
internal abstract unsafe class BackwardPass
{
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

    /// <summary>A row's length is a multiple of <see cref="Lanes.Row"/>.</summary>
    public sealed record Factory(int MaxStep, int RowLength) : IKernelFactory<BackwardPass>
    {
        public BackwardPass Create<TLanes, TLevels>()
            where TLanes : struct, ILanes<TLanes>
            where TLevels : struct, ILevels => new BackwardPass<TLanes, TLevels>(MaxStep, RowLength);
    }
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
        Switching<TLanes> switching = new(switchCost, maxStep);
        nint length = rowLength;
        for (int line = 0; line < Count * Count; line++, next += Count, column += Count * length)
        {
            ushort* first = next[0], second = next[1];
            ushort* third = Count > 2 ? next[2] : null, fourth = Count > 3 ? next[3] : null, fifth = Count > 4 ? next[4] : null;
            for (nint at = 0; at < length; at += TLanes.Count)
                new Leg<TLanes, TLevels>(first + at, second + at, third + at, fourth + at, fifth + at).Spread(switching).Store(column + at, length);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SpreadLegB(ushort* column, int switchCost)
    {
        Switching<TLanes> switching = new(switchCost, maxStep);
        nint apart = Count * rowLength;
        for (int plane = 0; plane < Count; plane++, column += Count * apart)
        {
            for (ushort* at = column, end = column + apart; at < end; at += TLanes.Count)
                new Leg<TLanes, TLevels>(at, apart).Spread(switching).Store(at, apart);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int SpreadLegA(ushort* column, ushort* errors, int switchCost, int floor)
    {
        Switching<TLanes> switching = new(switchCost, maxStep);
        (nint length, nint apart) = (rowLength, Count * Count * rowLength);
        (TLanes floors, TLanes least) = (TLanes.All(floor), TLanes.All(ushort.MaxValue));
        for (int line = 0; line < Count * Count; line++, column += length)
        {
            for (nint at = 0; at < length; at += TLanes.Count)
            {
                Leg<TLanes, TLevels> leg = new Leg<TLanes, TLevels>(column + at, apart).Spread(switching).Rebase(floors, TLanes.Load(errors + at));
                leg.Store(column + at, apart);
                least = TLanes.Min(least, leg.Least());
            }
        }
        return least.Least().First();
    }
}
