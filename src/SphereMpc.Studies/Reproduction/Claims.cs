using static SphereMpc.Studies.Merit;
using static SphereMpc.Studies.Readable;

namespace SphereMpc.Studies;

/// <summary>The claims of the paper's section V and conclusion, in its order. The criteria come from its words, not from our results.</summary>
internal static class Claims
{
    private const double Similar = 1.1;

    public static IReadOnlyList<Claim> All { get; } = [.. OfWaveforms(), .. OfParameters(), .. OfEffort(), .. OfComparison()];

    private static Claim[] OfWaveforms() =>
    [
        new("A longer horizon lowers the current's distortion.", "With K = 4, the machine THD is lower at N = 3 than at N = 1.",
            run => new(run[Thd, 3, 4] < run[Thd, 1, 4], $"{Number(run[Thd, 3, 4])} % against {Number(run[Thd, 1, 4])} %")),
        new("In the start-up, torque and active power follow their references closely.", "Over the first 0.1 s, each error is at most 10 % of its reference's peak.",
            run => new(run.Startup is { TorqueErrorPercent: <= 10, PowerErrorPercent: <= 10 }, $"{Number(run.Startup.TorqueErrorPercent)} % and {Number(run.Startup.PowerErrorPercent)} %")),
        new("The start-up does not disturb the reactive power.", "Its error over the first 0.1 s is similar to that after settling.",
            run => new(run.Startup.EarlyReactiveError <= Similar * run.Startup.LateReactiveError, $"{Number(run.Startup.EarlyReactiveError)} var against {Number(run.Startup.LateReactiveError)} var")),
        new("The speed reaches its reference.", "After settling, its error is at most 1 %.",
            run => new(run.Startup.SpeedErrorPercent <= 1, $"{Number(run.Startup.SpeedErrorPercent)} %")),
        new("The imbalance stays within ±1 V throughout the start-up.", "Its peak is at most 1 V.",
            run => new(run.Startup.PeakImbalance <= 1, $"{Number(run.Startup.PeakImbalance)} V")),
        new("The link voltage settles in roughly 0.03 s.", "It stays within 0.5 % from a time between 0.02 and 0.045 s. This rests on the assumed gains and inertia.",
            run => new(run.Startup.LinkSettlingTime is >= 0.02 and <= 0.045, run.Startup.LinkSettlingTime is { } time ? $"{Number(time)} s" : "it does not settle")),
    ];

    private static Claim[] OfParameters() =>
    [
        new("A horizon above 3 gives a low torque error.", "At N = 4 and 5, for every K up to 10, it is similar to that of K = 1.",
            run => AtMost(Similar, from n in Case.Horizons where n > 3 from k in Case.Counts select (run[Torque, n, k] / run[Torque, n, 1], $"N = {n}, K = {k}"))),
        new("At a short horizon, many candidates spoil the torque.", "At N = 1, its error is worse with K = 10 than with K = 1.",
            run => new(Harm(run, Torque, 1) > Similar, $"{Number(run[Torque, 1, 10])} N·m against {Number(run[Torque, 1, 1])} N·m")),
        new("Many candidates spoil the reactive power even more than the torque.", "At N = 1, going from K = 1 to 10 multiplies its error by more than the torque's.",
            run => new(Harm(run, ReactivePower, 1) > Harm(run, Torque, 1), $"{Times(Harm(run, ReactivePower, 1))} against {Times(Harm(run, Torque, 1))}")),
        new("Few candidates balance the link poorly.", "At every N, the RMS imbalance is worse with K = 1 than with 4, and with 4 than with 10.",
            run => Above(Similar, from n in Case.Horizons from k in new[] { (Few: 1, Many: 4), (Few: 4, Many: 10) } select (run[Imbalance, n, k.Few] / run[Imbalance, n, k.Many], $"N = {n}, K = {k.Few} over {k.Many}"))),
        new("With few candidates, a longer horizon harms the balance.", "With K = 4, the RMS imbalance is worse at N = 3 than at 1, and at 5 than at 3.",
            run => new(run[Imbalance, 3, 4] > Similar * run[Imbalance, 1, 4] && run[Imbalance, 5, 4] > Similar * run[Imbalance, 3, 4],
                $"{Number(run[Imbalance, 1, 4])}, {Number(run[Imbalance, 3, 4])} and {Number(run[Imbalance, 5, 4])} V at N = 1, 3 and 5")),
        new("The switching frequency follows N and K as the tracking errors do.", "The machine's is worse at N = 1, K = 10 than with K = 1, and than at N = 5.",
            run => new(run[MachineSwitching, 1, 10] > Similar * Math.Max(run[MachineSwitching, 1, 1], run[MachineSwitching, 5, 10]),
                $"{Number(run[MachineSwitching, 1, 10])} Hz against {Number(run[MachineSwitching, 1, 1])} and {Number(run[MachineSwitching, 5, 10])} Hz")),
    ];

    private static Claim[] OfEffort() =>
    [
        new("More candidates cost far less search than a longer horizon.", "From N = K = 1, raising K to 5 takes at most half the nodes of raising N to 5, in the paper's search.",
            run => new(run.PaperNodes(1, 5) <= run.PaperNodes(5, 1) / 2, $"{Number(run.PaperNodes(1, 5))} against {Number(run.PaperNodes(5, 1))} nodes")),
        new("The paper's search grows exponentially towards N = 4 and 5.", "With K = 4, each of those two steps multiplies its nodes by more than a square law would (1.78 and 1.56), and the first factor is similar to the second.",
            run => Exponential(run.PaperNodes(4, 4) / run.PaperNodes(3, 4), run.PaperNodes(5, 4) / run.PaperNodes(4, 4))),
        new("Raising K is a cheaper way to perform better than raising N.", "From N = 3, K = 4, going to K = 10 takes that search fewer nodes than going to N = 5, and leaves less imbalance.",
            run => new(run.PaperNodes(3, 10) < run.PaperNodes(5, 4) && run[Imbalance, 3, 10] < run[Imbalance, 5, 4],
                $"{Number(run.PaperNodes(3, 10))} against {Number(run.PaperNodes(5, 4))} nodes; {Number(run[Imbalance, 3, 10])} against {Number(run[Imbalance, 5, 4])} V")),
    ];

    private static Claim[] OfComparison() =>
    [
        new("At N = 1, the grid side does well with few candidates.", "With K = 1, both power errors are similar to the better rival's.",
            run => LikeRivals(run, 1, [1], ActivePower, ReactivePower)),
        new("At N = 5, its power errors match the rivals'.", "With K = 1, 5 and 10, both are similar to the better rival's.",
            run => LikeRivals(run, 5, Case.ComparedCounts, ActivePower, ReactivePower)),
        new("At N = 5, its grid switching frequency matches the rivals'.", "With K = 1, 5 and 10, it is similar to the better rival's.",
            run => LikeRivals(run, 5, Case.ComparedCounts, GridSwitching)),
        new("The horizon helps the machine side even more than the grid side.", "With K = 10, going from N = 1 to 5 divides the THD and the torque error by more than either power error.",
            run => new(Math.Min(Gain(run, Thd), Gain(run, Torque)) > Math.Max(Gain(run, ActivePower), Gain(run, ReactivePower)),
                $"{Times(Gain(run, Thd))} and {Times(Gain(run, Torque))} against {Times(Gain(run, ActivePower))} and {Times(Gain(run, ReactivePower))}")),
        new("At N = 2, the torque error already matches the rivals'.", "With K = 1, 5 and 10, it is similar to the better rival's.",
            run => LikeRivals(run, 2, Case.ComparedCounts, Torque)),
        new("The machine's switching frequency behaves like the grid's.", "At every N, going from K = 1 to 5 or 10 multiplies the two by similar factors.",
            run => AtMost(Similar, from n in Case.Horizons
                                   from k in Case.ComparedCounts.Skip(1)
                                   let ratio = Harm(run, MachineSwitching, n, k) / Harm(run, GridSwitching, n, k)
                                   select (Math.Max(ratio, 1 / ratio), $"N = {n}, K = {k}"))),
        new("K = 5 always gives the least link voltage error.", "At every N, it is no higher than with K = 1 or 10.",
            run => AtMost(1, Case.Horizons.Select(n => (run[LinkVoltage, n, 5] / Math.Min(run[LinkVoltage, n, 1], run[LinkVoltage, n, 10]), $"N = {n}")))),
        new("At a long horizon, the other figures match the rivals' too.", "At N = 5, with K = 1, 5 and 10, the machine's three figures and the link voltage error are similar to the better rival's.",
            run => LikeRivals(run, 5, Case.ComparedCounts, Thd, Torque, MachineSwitching, LinkVoltage)),
        new("At a short horizon, many candidates harm every figure but the balance.", "At N = 1, each of the other seven is worse with K = 10 than with K = 1.",
            run => Above(Similar, Compared.Where(merit => merit != Imbalance).Select(merit => (Harm(run, merit, 1), merit.Label)))),
        new("With more than one candidate, it balances better than both rivals.", "At every N, with K = 5 and 10, the RMS imbalance is no higher than the better rival's.",
            run => AtMost(1, from n in Case.Horizons from k in Case.ComparedCounts.Skip(1) select (run[Imbalance, n, k] / run.BestRival(Imbalance, n), $"N = {n}, K = {k}"))),
        new("Even at a long horizon, a few candidates balance the link acceptably.", "At N = 5, K = 10, the peak imbalance is at most 7 V, which is 1 % of the link.",
            run => new(run[PeakImbalance, 5, 10] <= 7, $"{Number(run[PeakImbalance, 5, 10])} V")),
    ];

    /// <summary>A figure over that of a single candidate.</summary>
    private static double Harm(Evidence run, Merit merit, int horizon, int candidates = 10) => run[merit, horizon, candidates] / run[merit, horizon, 1];

    private static double Gain(Evidence run, Merit merit) => run[merit, 1, 10] / run[merit, 5, 10];

    /// <summary>A power of N grows by ever smaller factors, and an exponential does not.</summary>
    private static Verdict Exponential(double toFour, double toFive) =>
        new(toFour > 16.0 / 9 && toFive > 25.0 / 16 && toFour <= Similar * toFive, $"{Times(toFour)}, then {Times(toFive)}");

    private static Verdict LikeRivals(Evidence run, int horizon, IEnumerable<int> counts, params Merit[] merits) =>
        AtMost(Similar, from merit in merits from k in counts select (run[merit, horizon, k] / run.BestRival(merit, horizon), $"{merit.Label}, K = {k}"));

    private static Verdict AtMost(double limit, IEnumerable<(double Ratio, string Where)> ratios) => OfAll([.. ratios.OrderByDescending(each => each.Ratio)], ratio => ratio <= limit, "most");

    private static Verdict Above(double limit, IEnumerable<(double Ratio, string Where)> ratios) => OfAll([.. ratios.OrderBy(each => each.Ratio)], ratio => ratio > limit, "least");

    private static Verdict OfAll((double Ratio, string Where)[] worstFirst, Func<double, bool> passes, string extreme)
    {
        int passing = worstFirst.Count(each => passes(each.Ratio));
        return new(passing == worstFirst.Length, $"{passing} of {worstFirst.Length} cases pass; at {extreme} {Times(worstFirst[0].Ratio)} ({worstFirst[0].Where})");
    }

    private static string Times(double ratio) => $"{Number(ratio)}×";
}
