namespace SphereMpc.Analysis;

/// <summary>What the grid current's harmonics are held to, in % of the demand current.</summary>
/// <param name="Name">Where the limits come from, to follow "the limits of".</param>
/// <param name="ByOrder">An order that it lacks has no limit.</param>
/// <param name="Tdd">The limit of the total demand distortion, if there is one.</param>
internal sealed record HarmonicLimits(string Name, IReadOnlyDictionary<int, double> ByOrder, double? Tdd)
{
    /// <summary>The ratios Isc/IL at which the next row of the table starts.</summary>
    private static readonly double[] Ratios = [20, 50, 100, 1000];

    /// <summary>The orders at which its next column starts. The last column is the TDD's.</summary>
    private static readonly int[] Orders = [11, 17, 23, 35];

    private static readonly double[][] Table =
    [
        [4, 2, 1.5, 0.6, 0.3, 5],
        [7, 3.5, 2.5, 1, 0.5, 8],
        [10, 4.5, 4, 1.5, 0.7, 12],
        [12, 5.5, 5, 2, 1, 15],
        [15, 7, 6, 2.5, 1.4, 20],
    ];

    /// <summary>Table 2 of IEEE 519-2022, for 120 V to 69 kV. The orders 2, 4 and 6 get half their column's limit.</summary>
    public static HarmonicLimits Ieee519(double shortCircuitRatio)
    {
        double[] row = Table[Ratios.Count(ratio => shortCircuitRatio >= ratio)];
        Dictionary<int, double> byOrder = [];
        for (int order = 2; order <= HarmonicGroups.HighestTddOrder; order++)
            byOrder[order] = row[Orders.Count(first => order >= first)] * (order is 2 or 4 or 6 ? 0.5 : 1);
        return new(FormattableString.Invariant($"IEEE 519-2022 at Isc/IL = {shortCircuitRatio:0.##}"), byOrder, row[^1]);
    }
}
