using System.Runtime.CompilerServices;

namespace SphereMpc;

/// <summary>The paper's second stage: of all pairs of listed sequences, the one with the least Σ Vo², and the cheaper in a tie.</summary>
internal sealed class SequentialBalancing(Planner[] planners, Midpoint midpoint) : SecondStage(planners)
{
    private readonly ImbalancePaths first = new(planners[0], midpoint, planners[0].Horizon);
    private readonly ImbalancePaths second = new(planners.ElementAtOrDefault(1), midpoint, planners[0].Horizon);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Choose(ReadOnlySpan<double> inputs)
    {
        first.List(int.MaxValue, midpoint.Imbalance(inputs));
        second.List(int.MaxValue, 0);
        (int bestFirst, int bestSecond, double least) = (0, 0, double.PositiveInfinity);
        for (int one = 0; one < first.Count; one++)
        {
            ReadOnlySpan<double> path = first[one];
            for (int other = 0; other < second.Count; other++)
            {
                double squares = ImbalancePaths.SumOfSquares(path, second[other]);
                if (squares < least || (squares == least && first.Cost(one) + second.Cost(other) < first.Cost(bestFirst) + second.Cost(bestSecond)))
                    (bestFirst, bestSecond, least) = (one, other, squares);
            }
        }
        first.Apply(bestFirst);
        second.Apply(bestSecond);
    }
}
