using System.Runtime.CompilerServices;

namespace SphereMpc;

/// <summary>
/// The share of Vo that each candidate of one converter brings over the horizon. A system with one converter has an absent
/// second one: a single candidate that costs nothing and changes nothing.
/// </summary>
internal sealed class ImbalancePaths(Planner? planner, Midpoint midpoint, int horizon)
{
    private readonly double[] paths = new double[(planner?.Capacity ?? 1) * horizon];

    public int Count => planner?.Candidates.Count ?? 1;

    public ReadOnlySpan<double> this[int rank] => paths.AsSpan(rank * horizon, horizon);

    public double Cost(int rank) => planner?.Cost(rank) ?? 0;

    /// <summary>Lists the cheapest sequences and follows Vo along each from a start.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void List(int count, double start)
    {
        if (planner is null)
            return;
        planner.List(Math.Min(count, planner.Capacity));
        for (int rank = 0; rank < planner.Candidates.Count; rank++)
            midpoint.Roll(planner.Model, planner.Candidates[rank], start, paths.AsSpan(rank * horizon, horizon));
    }

    public void Apply(int rank) => planner?.Apply(planner.Candidates[rank]);

    /// <summary>Σ Vo² when two converters' shares add up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double SumOfSquares(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        double sum = 0;
        for (int step = 0; step < first.Length; step++)
        {
            double imbalance = first[step] + second[step];
            sum += imbalance * imbalance;
        }
        return sum;
    }
}
