using System.Runtime.CompilerServices;

namespace SphereMpc;

/// <summary>
/// The cheapest pair that keeps |Vo| inside a band for the next few steps. Failing that, it is the pair that stays inside longest,
/// and failing that the one that leaves it least. From outside the band, Vo may not grow.
/// </summary>
/// <remarks>
/// At long horizons the K best share their first move, so the best sequence for each other first move is on offer too. These are
/// searched in the order of their bounds, and only while one could still win.
/// </remarks>
internal sealed unsafe class BandBalancing : SecondStage
{
    public static int Lookahead = 3;
    public static double Guard = 30;

    private readonly Midpoint midpoint;
    private readonly BandCandidates first, second;
    private readonly double band;
    private readonly int steps;
    private double limit;
    private Pair best;

    public BandBalancing(Planner[] planners, Midpoint midpoint, MpcOptions options)
        : base(planners)
    {
        (this.midpoint, band, steps) = (midpoint, options.Band, Math.Min(Lookahead, options.Horizon));
        first = new BandCandidates(planners[0], midpoint, steps);
        second = new BandCandidates(planners.ElementAtOrDefault(1), midpoint, steps);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Choose(ReadOnlySpan<double> inputs)
    {
        double imbalance = midpoint.Imbalance(inputs), margin = 0, dearest = 0;
        foreach (Planner planner in Planners)
        {
            double pitch = Math.Abs(planner.Model.Input(0)[0]);
            margin += 0.5 * pitch * midpoint.VoltsPerAmpere;
            dearest = double.MaxNative(dearest, Guard * ((planner.Model.Weights[0] * pitch * pitch) + 0.1));
        }
        limit = Math.Abs(imbalance) > band ? Math.Abs(imbalance) - margin : double.MaxNative(band - margin, band / 2);
        if (!ListAndPair(1, imbalance))
        {
            ListAndPair(int.MaxValue, imbalance);
            TryOtherMoves(dearest);
        }
        first.Apply(best.One);
        second.Apply(best.Other);
    }

    private bool ListAndPair(int count, double imbalance)
    {
        first.List(count, imbalance);
        second.List(count, 0);
        best = new Pair(0, 0, double.PositiveInfinity, 0);
        for (int one = 0; one < first.Count; one++)
        {
            for (int other = 0; other < second.Count; other++)
                Consider(one, other);
        }
        return best.Shortfall == 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TryOtherMoves(double dearest)
    {
        first.FindOtherMoves();
        second.FindOtherMoves();
        while (true)
        {
            double ceiling = best.Shortfall == 0 ? best.Cost : dearest;
            BandCandidates side = first.NextBound <= second.NextBound ? first : second;
            if (!(side.NextBound < ceiling))
                return;
            if (!side.TryNextMove(ceiling))
                continue;
            for (int offer = 0; offer < (side == first ? second : first).Count; offer++)
                Consider(side == first ? first.Count - 1 : offer, side == first ? offer : second.Count - 1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Consider(int one, int other)
    {
        double cost = first.Cost(one) + second.Cost(other);
        if (best.Shortfall == 0 && cost >= best.Cost)
            return;
        double* own = first.Path(one), theirs = second.Path(other);
        int held = 0;
        while (held < steps && Math.Abs(own[held] + theirs[held]) <= limit)
            held++;
        double shortfall = held > 0 ? steps - held : steps + Math.Abs(own[0] + theirs[0]) - limit;
        if (shortfall < best.Shortfall || (shortfall == best.Shortfall && cost < best.Cost))
            best = new Pair(one, other, shortfall, cost);
    }

    /// <summary>Its shortfall is the steps that it fails to hold the band, plus its excess in V if it fails at once.</summary>
    private readonly record struct Pair(int One, int Other, double Shortfall, double Cost);
}
