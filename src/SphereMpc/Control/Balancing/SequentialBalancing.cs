using System.Runtime.CompilerServices;

namespace SphereMpc;

/// <summary>The paper's second stage: of all pairs of listed sequences, the one with the least Σ Vo², and the cheaper in a tie.</summary>
internal sealed class SequentialBalancing(Planner[] planners, Midpoint midpoint) : SecondStage(planners)
{
    private const int RankBits = 16, RankMask = (1 << RankBits) - 1;

    private readonly ImbalancePaths first = new(planners[0], midpoint, planners[0].Horizon);
    private readonly ImbalancePaths second = new(planners.ElementAtOrDefault(1), midpoint, planners[0].Horizon);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Choose(ReadOnlySpan<double> inputs)
    {
        first.List(int.MaxValue, midpoint.Imbalance(inputs));
        second.List(int.MaxValue, 0);

        // The processor cannot guess which pair wins, so masks keep track of it. Non-negative doubles order as their bits do.
        (int ones, int others, int best, long least) = (first.Count, second.Count, 0, long.MaxValue);
        for (int one = 0; one < ones; one++)
        {
            for (int other = 0; other < others; other++)
            {
                long gain = BitConverter.DoubleToInt64Bits(first.SumOfSquares(one, second, other)) - least, wins = gain >> 63;
                if (gain == 0 && first.Cost(one) + second.Cost(other) < first.Cost(best >> RankBits) + second.Cost(best & RankMask))
                    wins = -1;
                least += gain & wins;
                best ^= (best ^ ((one << RankBits) | other)) & (int)wins;
            }
        }
        first.Apply(best >> RankBits);
        second.Apply(best & RankMask);
    }
}
